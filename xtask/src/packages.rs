//! The workspace's published packages, as cargo describes them.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Deserialize;

use crate::process;

/// The largest archive that a registry accepts by default, in bytes.
pub const SIZE_LIMIT: u64 = 10_000_000;

/// A package of the workspace.
#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub version: String,
    pub features: BTreeMap<String, Vec<String>>,
    /// Empty for `publish = false`.
    publish: Option<Vec<String>>,
}

/// The packages that users get.
pub fn published() -> Result<Vec<Package>> {
    #[derive(Deserialize)]
    struct Metadata {
        packages: Vec<Package>,
    }
    let json =
        process::stdout(process::cargo().args(["metadata", "--no-deps", "--format-version=1"]))?;
    let mut packages = serde_json::from_str::<Metadata>(&json)?.packages;
    packages.retain(|package| package.publish.as_ref().is_none_or(|to| !to.is_empty()));
    Ok(packages)
}
