//! Builds the packages for Python and R.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use crate::{Result, cargo, root};

/// The wheel and the sdist.
pub(crate) fn python() -> Result<()> {
    let dist = folder("dist")?;
    wheel(&dist)?;
    run(maturin()?.args(["sdist", "--out"]).arg(dist))
}

/// The source package, with the sources of every crate that it needs and its vignette.
pub(crate) fn r() -> Result<()> {
    let (source, stage) = (root().join("crates/mixloc-r"), folder("stage")?);
    fs::remove_dir_all(&stage)?;
    fs::create_dir(&stage)?;
    // This comes first, as it may bring the lock file up to date.
    run(cargo()
        .args(["vendor", "--quiet", "--manifest-path"])
        .args([source.join("src/rust/Cargo.toml"), stage.join("vendor")]))?;
    run(Command::new("cp")
        .arg("-RL")
        .args([source, stage.join("mixloc")]))?;
    run(Command::new("tar")
        .args(["-czf", "mixloc/tools/vendor.tar.gz", "vendor"])
        .current_dir(&stage))?;
    // For the vignette R installs the package, which need not compile its copy of the crates anew.
    run(builder("R")?
        .args(["CMD", "build", "--no-resave-data"])
        .arg(stage.join("mixloc"))
        .env("MIXLOC_CHECKOUT", root())
        .current_dir(folder("dist")?))?;
    Ok(fs::remove_dir_all(stage)?)
}

/// Builds the wheel into `out`.
pub(crate) fn wheel(out: &Path) -> Result<()> {
    let profile = env::var("MIXLOC_PROFILE").unwrap_or("release".to_owned());
    run(maturin()?
        .args(["build", "--profile", &profile, "--out"])
        .arg(out))
}

/// A program that calls cargo. Both packages are built in one place, where they share most crates.
pub(crate) fn builder(program: impl AsRef<Path>) -> Result<Command> {
    let mut command = Command::new(program.as_ref());
    if env::var_os("CARGO_TARGET_DIR").is_none() {
        command.env("CARGO_TARGET_DIR", folder("build")?);
    }
    Ok(command)
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    let status = command.status();
    match status.map_err(|error| format!("{:?} cannot be run: {error}", command.get_program()))? {
        status if status.success() => Ok(()),
        status => Err(format!("{command:?} failed: {status}").into()),
    }
}

/// Whether a command runs without an error.
pub(crate) fn succeeds(command: &mut Command) -> bool {
    run(command.stdout(Stdio::null()).stderr(Stdio::null())).is_ok()
}

/// Maturin in the package's folder. If the path has none, it is installed under `target`.
fn maturin() -> Result<Command> {
    let mut program = PathBuf::from("maturin");
    if !succeeds(Command::new(&program).arg("--version")) {
        let tools = folder("venv")?;
        run(Command::new("python3").args(["-m", "venv"]).arg(&tools))?;
        let scripts = tools.join(if cfg!(windows) { "Scripts" } else { "bin" });
        run(Command::new(scripts.join("pip")).args(["install", "--quiet", "maturin>=1.9,<2"]))?;
        program = scripts.join(program);
    }
    let mut maturin = builder(program)?;
    maturin.current_dir(root().join("crates/mixloc-python"));
    Ok(maturin)
}

fn folder(name: &str) -> Result<PathBuf> {
    let folder = root().join("target/packages").join(name);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}
