//! Every address here is a loopback server that the test starts.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use tempfile::TempDir;

use super::*;

const SCHEMA: &str = "SCHEMA s;\nEND_SCHEMA;\n";

/// Answers one request with these bytes, and gives its address.
fn serve_raw(response: String) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/published.exp", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream)
            .lines()
            .map(Result::unwrap)
            .find(String::is_empty);
        stream.write_all(response.as_bytes()).unwrap();
    });
    address
}

fn serve(status: &str, body: &str) -> String {
    serve_raw(format!(
        "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    ))
}

fn input(addresses: Vec<String>) -> Input {
    Input {
        file: "s.exp".into(),
        sha256: manifest::hash(SCHEMA.as_bytes()),
        addresses,
    }
}

/// Sources whose given folder, `given/`, and cache, `cache/`, hold these files.
fn sources(files: &[(&str, &str)]) -> (TempDir, Sources) {
    let dir = TempDir::new().unwrap();
    for folder in ["given/deep", "cache"] {
        fs::create_dir_all(dir.path().join(folder)).unwrap();
    }
    for (path, contents) in files {
        fs::write(dir.path().join(path), contents).unwrap();
    }
    let args = Args {
        from: Some(dir.path().join("given")),
        offline: false,
        manifest: dir.path().join("manifest.toml"),
    };
    (dir, Sources::new(&args).unwrap())
}

#[test]
fn downloads_from_the_first_address_that_works_and_then_uses_the_cache() {
    let (dir, mut sources) = sources(&[]);
    let crlf = SCHEMA.replace('\n', "\r\n");
    let input = input(vec![serve("404 Not Found", ""), serve("200 OK", &crlf)]);
    let path = sources.find(&input).unwrap();
    assert_eq!(path, dir.path().join("cache/s.exp"));
    assert_eq!(fs::read_to_string(&path).unwrap(), crlf);
    sources.offline = true;
    assert_eq!(sources.find(&input).unwrap(), path);
}

#[test]
fn a_failure_names_its_cause_and_the_place_for_the_file() {
    let challenge = "\n<!DOCTYPE html><title>Just a moment</title>";
    let cut_off = "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nSCHEMA";
    for (address, cause) in [
        (serve("500 Internal Server Error", "oops"), "answered 500"),
        (serve("200 OK", challenge), "browser challenge"),
        (serve("403 Forbidden", challenge), "browser challenge"),
        (serve("200 OK", "SCHEMA other;"), "the manifest expects"),
        (serve("200 OK", ""), "empty file"),
        (serve_raw(cut_off.into()), "disconnected"),
    ] {
        let (dir, sources) = sources(&[]);
        let message = sources
            .find(&input(vec![address.clone()]))
            .unwrap_err()
            .to_string();
        let place = dir.path().join("cache").join("s.exp");
        for part in [cause, &address, place.to_str().unwrap()] {
            assert!(message.contains(part), "no {part:?} in: {message}");
        }
        assert!(!place.exists());
    }
}

#[test]
fn offline_does_not_download() {
    let (_dir, mut sources) = sources(&[]);
    sources.offline = true;
    let error = sources
        .find(&input(vec![serve("200 OK", SCHEMA)]))
        .unwrap_err();
    assert!(error.to_string().contains("--offline"), "{error}");
}

#[test]
fn the_given_folder_comes_first_and_may_use_the_published_name() {
    let (dir, sources) = sources(&[
        ("given/s.exp", "another edition"),
        ("given/deep/Published.EXP", SCHEMA),
        ("cache/s.exp", SCHEMA),
    ]);
    let path = sources
        .find(&input(vec![serve("404 Not Found", "")]))
        .unwrap();
    assert_eq!(path, dir.path().join("given/deep/Published.EXP"));
}

#[test]
fn a_changed_copy_is_refused_until_it_is_accepted() {
    let (dir, sources) = sources(&[("given/s.exp", "changed"), ("cache/s.exp", SCHEMA)]);
    let input = input(Vec::new());
    let error = sources.find(&input).unwrap_err();
    assert!(error.to_string().contains("--update s.exp"), "{error}");
    assert_eq!(sources.latest(&input).unwrap(), b"changed");
    assert_eq!(
        sources.pinned_copy(&input),
        Some(dir.path().join("cache/s.exp"))
    );
}

#[test]
fn the_latest_contents_are_downloaded_past_a_cache_that_holds_the_pinned_ones() {
    let (_dir, sources) = sources(&[("cache/s.exp", SCHEMA)]);
    let latest = sources.latest(&input(vec![serve("200 OK", "changed")]));
    assert_eq!(latest.unwrap(), b"changed");
}
