//! Links CaDiCaL's C++ library statically where that is installed. Loading it takes longer than a small proof does.

use std::path::PathBuf;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    let variable = |name| std::env::var(name).unwrap_or_default();
    let is_native_linux =
        variable("TARGET") == variable("HOST") && variable("TARGET").ends_with("-linux-gnu");
    if variable("CARGO_FEATURE_CADICAL").is_empty()
        || !is_native_linux
        || !variable("CXX").is_empty()
    {
        return;
    }
    let Ok(answer) = Command::new("c++")
        .arg("-print-file-name=libstdc++.a")
        .output()
    else {
        return;
    };
    let archive = PathBuf::from(String::from_utf8_lossy(&answer.stdout).trim());
    if let Some(folder) = archive
        .parent()
        .filter(|_| archive.is_absolute() && archive.is_file())
    {
        println!("cargo::rustc-link-search=native={}", folder.display());
        println!("cargo::rustc-link-lib=static:-bundle=stdc++");
    }
}
