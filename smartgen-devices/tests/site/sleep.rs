//! Time that the host has slept counts. The test runs itself again, under a C library that moves
//! the system's clocks as a sleep does.

use std::process::Command;
use std::{env, fs};

use smartgen_devices::Error;

use crate::rig::{Rig, not_sent};
use crate::support::secs;

/// Once the file named by `SLEPT` exists, all but the monotonic clock are two hours on.
const SHIM: &str = r#"
#define _GNU_SOURCE
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *time) {
    int result = syscall(SYS_clock_gettime, clock, time);
    if ((clock == CLOCK_BOOTTIME || clock == CLOCK_REALTIME) && access(getenv("SLEPT"), F_OK) == 0)
        time->tv_sec += 7200;
    return result;
}
"#;

#[test]
fn what_was_queued_before_a_sleep_is_not_sent_and_the_values_are_old() {
    let Some(slept) = env::var_os("SLEPT") else {
        return run_under_the_shim();
    };
    let mut rig = Rig::online(2);
    let (start, stop) = (rig.begin_send(1, "start"), rig.begin_send(2, "stop"));
    fs::write(slept, "").unwrap();
    let age = rig.site.latest(1).unwrap().age;
    assert_eq!(rig.finish(start), Err(not_sent(Error::Late)));
    assert_eq!(rig.finish(stop), Err(not_sent(Error::Late)));
    assert!(age > secs(7200) && rig.tap.writes().is_empty());

    rig.run(secs(3));
    assert!(rig.site.latest(1).unwrap().age < secs(3));
    assert_eq!(rig.send(2, "stop"), Ok(()));
}

fn run_under_the_shim() {
    let folder = tempfile::tempdir().unwrap();
    let [source, shim, slept] = ["shim.c", "shim.so", "slept"].map(|name| folder.path().join(name));
    fs::write(&source, SHIM).unwrap();
    let mut cc = Command::new("cc");
    assert!(
        cc.args(["-shared", "-fPIC", "-o"])
            .args([&shim, &source])
            .status()
            .unwrap()
            .success()
    );

    let mut test = Command::new(env::current_exe().unwrap());
    let output = test
        .arg("sleep::")
        .env("LD_PRELOAD", shim)
        .env("SLEPT", &slept)
        .output()
        .unwrap();
    assert!(
        output.status.success() && slept.exists(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
}
