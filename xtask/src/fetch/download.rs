//! One HTTP download, checked.

use std::time::Duration;

use anyhow::{Result, ensure};
use ureq::tls::TlsConfig;

use crate::manifest;

/// Far above the largest published schema or template file, which has 3 MB.
const SIZE_LIMIT: u64 = 64 << 20;

/// Downloads a file, which must have the given hash if there is one.
pub fn get(address: &str, sha256: Option<&str>) -> Result<Vec<u8>> {
    // ureq's default provider, aws-lc, takes about a minute to build on two cores.
    #[allow(
        deprecated,
        reason = "these files are public, and checked by their hash"
    )]
    let provider = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider.into());
    let mut config = ureq::Agent::config_builder()
        .tls_config(tls.build())
        .http_status_as_error(false)
        .timeout_connect(Some(Duration::from_secs(15)))
        .timeout_global(Some(Duration::from_secs(180)));
    if address.starts_with("http://127.0.0.1:") {
        config = config.proxy(None);
    }
    let mut response = config.build().new_agent().get(address).call()?;
    let status = response.status();
    let contents = response
        .body_mut()
        .with_config()
        .limit(SIZE_LIMIT)
        .read_to_vec()?;

    // Neither EXPRESS nor Part 21 can start with `<`. A challenge comes with any status.
    let text = contents
        .strip_prefix(b"\xEF\xBB\xBF")
        .unwrap_or(&contents)
        .trim_ascii();
    ensure!(
        !text.starts_with(b"<"),
        "the server sent a web page ({status}), probably a browser challenge or an error"
    );
    ensure!(status.is_success(), "the server answered {status}");
    ensure!(!text.is_empty(), "the server sent an empty file");
    if let Some(expected) = sha256 {
        let found = manifest::hash(&contents);
        ensure!(
            found == expected,
            "the hash is {found}, but the manifest expects {expected}"
        );
    }
    Ok(contents)
}
