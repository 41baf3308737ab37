//! The generated workspace, and `cargo check` in it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs, io};

use crate::source::{ENTITIES, Edit, Side};

/// The module that is edited.
const EDITED: usize = ENTITIES / 2;

pub struct Project {
    folder: PathBuf,
}

/// In seconds.
#[derive(Clone, Copy)]
pub struct Time {
    /// Of cargo and all that it starts, in user and system mode.
    pub cpu: Option<f64>,
    pub wall: f64,
}

impl Project {
    pub fn generate() -> io::Result<Self> {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize()?;
        let target = env::current_exe()?.ancestors().nth(2).map_or_else(|| checkout.join("target"), Path::to_owned);
        let project = Self { folder: target.join("compile-benchmark") };
        for side in Side::ALL {
            let package = project.folder.join(side.package());
            fs::create_dir_all(package.join("src"))?;
            fs::write(package.join("Cargo.toml"), manifest(side, &checkout))?;
            fs::write(package.join("src/lib.rs"), side.root())?;
            for index in 0..ENTITIES {
                project.write_module(side, index, None)?;
            }
        }
        let members = Side::ALL.map(Side::package);
        fs::write(
            project.folder.join("Cargo.toml"),
            format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n"),
        )?;
        fs::copy(checkout.join("Cargo.lock"), project.folder.join("Cargo.lock"))?;
        Ok(project)
    }

    /// `None` takes the last edit back.
    pub fn edit(&self, side: Side, edit: Option<Edit>) -> io::Result<()> {
        self.write_module(side, EDITED, edit)
    }

    fn write_module(&self, side: Side, index: usize, edit: Option<Edit>) -> io::Result<()> {
        fs::write(self.folder.join(side.package()).join(format!("src/table{index}.rs")), side.module(index, edit))
    }

    /// Makes the next check of this crate start from nothing. Its dependencies stay built.
    pub fn forget(&self, side: Side) -> io::Result<()> {
        let prefix = format!("{}-", side.package().replace('-', "_"));
        for entry in fs::read_dir(self.folder.join("target/debug/incremental"))? {
            let entry = entry?;
            if entry.file_name().to_string_lossy().starts_with(&prefix) {
                fs::remove_dir_all(entry.path())?;
            }
        }
        self.edit(side, None)
    }

    /// Checks the workspace, in which only this side's crate has changed.
    pub fn check(&self, side: Side) -> io::Result<Time> {
        let (cpu_before, start) = (cpu_of_children(), Instant::now());
        let log = self.cargo_check()?;
        let cpu = cpu_of_children().zip(cpu_before).map(|(after, before)| after - before);
        let time = Time { cpu, wall: start.elapsed().as_secs_f64() };
        let checked: Vec<_> = log.lines().filter_map(|line| line.trim_start().strip_prefix("Checking ")).collect();
        match checked[..] {
            [only] if only.starts_with(side.package()) && !log.contains("warning") => Ok(time),
            _ => Err(io::Error::other(format!("expected a clean check of {} alone:\n{log}", side.package()))),
        }
    }

    /// Gives what cargo printed.
    pub fn cargo_check(&self) -> io::Result<String> {
        let output = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args(["check", "--workspace", "--color", "never", "--target-dir", "target"])
            .env("CARGO_INCREMENTAL", "1")
            .current_dir(&self.folder)
            .output()?;
        let log = String::from_utf8_lossy(&output.stderr).into_owned();
        if output.status.success() { Ok(log) } else { Err(io::Error::other(log)) }
    }
}

fn manifest(side: Side, checkout: &Path) -> String {
    let own = match side {
        Side::Derives => r#"serde = { version = "1", features = ["derive"] }"#.to_owned(),
        _ => format!(
            "filter-spec.path = {:?}\nfilter-sqlx = {{ path = {:?}, features = [\"postgres\"] }}",
            checkout.join("filter-spec"),
            checkout.join("filter-sqlx"),
        ),
    };
    format!(
        r#"[package]
name = "{}"
edition = "2024"

[dependencies]
chrono = {{ version = "0.4", default-features = false, features = ["serde"] }}
rust_decimal = {{ version = "1", default-features = false, features = ["serde"] }}
sqlx = {{ version = "0.9", default-features = false, features = ["postgres", "derive", "chrono", "rust_decimal"] }}
{own}
"#,
        side.package()
    )
}

/// `cutime` and `cstime` of proc_pid_stat(5), which count hundredths of a second. `None` where it is not Linux.
fn cpu_of_children() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let after_name = stat.rsplit_once(')')?.1.split_whitespace();
    after_name.skip(13).take(2).map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}
