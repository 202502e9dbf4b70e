//! A cluster's file system may have no locks, and may report a full quota only when a file is synced. A small
//! library stands in for one, by replacing those calls in the command's process.

use std::process::{Command, Output};

use crate::common::{Desk, own};

/// Runs the command with these C functions in place of the system's.
fn run_with(desk: &Desk, functions: &str, arguments: &[&str]) -> (Option<i32>, String) {
    desk.write("shim.c", format!("#include <errno.h>\n{functions}\n"));
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-o", "shim.so", "shim.c"]).current_dir(desk.path(""));
    assert!(compiler.status().unwrap().success());
    let Output { status, stderr, .. } =
        desk.command(arguments).env("LD_PRELOAD", desk.path("shim.so")).output().unwrap();
    (status.code(), String::from_utf8(stderr).unwrap())
}

#[test]
fn without_locks_a_fit_warns_once_and_goes_on() {
    let (desk, network) = (Desk::new(), own("networks/florentine.net"));
    for error in ["ENOLCK", "ENOSYS"] {
        let flock = format!("int flock(int file, int how) {{ errno = {error}; return -1; }}");
        let (code, log) = run_with(
            &desk,
            &flock,
            &["fit", "--terms=Edge", "--network", &network, "--out", "run", "--force", "--quiet"],
        );
        assert_eq!((code, log.matches("cannot be locked").count()), (Some(0), 1), "{log}");
    }
}

#[test]
fn a_read_only_folder_is_pooled_and_analysed() {
    let desk = Desk::new();
    desk.json(&["fit", "--terms=Edge", "--network", &own("networks/florentine.net"), "--out", "run"]);
    let open = "#include <fcntl.h>\n#include <sys/syscall.h>\n#include <unistd.h>\nint open64(const char *path, int flags, ...) { \
                errno = EROFS; return flags & O_CREAT ? -1 : syscall(SYS_openat, AT_FDCWD, path, flags); }";
    for arguments in [&["pool", "run"][..], &["gof", "run", "--samples", "20"]] {
        let (code, log) = run_with(&desk, open, arguments);
        assert!(code == Some(0) && log.contains("run is read-only"), "{log}");
    }
}

/// Windows refuses so, and NFS does when the file is not open for writing.
#[test]
fn the_lock_is_taken_on_a_file_that_is_open_for_writing_and_not_for_appending() {
    let flock = "#include <fcntl.h>\nint flock(int file, int how) { int flags = fcntl(file, F_GETFL); errno = EACCES; \
                 return flags & O_APPEND || (flags & O_ACCMODE) == O_RDONLY ? -1 : 0; }";
    let outcome = run_with(
        &Desk::new(),
        flock,
        &["fit", "--terms=Edge", "--network", &own("networks/florentine.net"), "--quiet"],
    );
    assert_eq!(outcome, (Some(0), String::new()));
}

#[test]
fn an_error_that_comes_only_at_sync_fails_the_command_and_keeps_the_old_file() {
    let desk = Desk::new();
    let fsync = |error: &str| format!("int fsync(int file) {{ errno = {error}; return -1; }}");
    // A file system that cannot sync has put nothing off.
    assert_eq!(
        run_with(
            &desk,
            &fsync("EINVAL"),
            &["fit", "--terms=Edge", "--network", &own("networks/florentine.net"), "--out", "run"]
        )
        .0,
        Some(0)
    );
    let old = desk.read("run/result.json");
    for arguments in [&["pool", "run"][..], &["report", "run"], &["simulate", "run", "--out", "drawn"]] {
        let (code, log) = run_with(&desk, &fsync("EDQUOT"), arguments);
        assert!(code == Some(1) && log.to_lowercase().contains("quota exceeded"), "{log}");
    }
    assert_eq!(desk.read("run/result.json"), old);
    assert_eq!(std::fs::read_dir(desk.path("drawn")).unwrap().count(), 0);
}
