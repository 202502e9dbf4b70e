//! eergm replaces and removes only what it wrote itself, and never an input, with or without `--force`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use eergm::{Format, Run};

use crate::common::Desk;

const ARCS: &str = "*Vertices 5\n*Arcs\n1 2\n2 1\n2 3\n3 4\n4 5\n5 1\n1 3\n";
const FIT: &str = "fit --network arcs.net --terms Arc --seed 1 --chains 2";
const SIMULATE: &str = "simulate --terms Arc --theta=-1 --burn-in 50 --interval 10";
const ESTIMNET: &str = "arclistFile = arcs.net structParams = {Arc, Reciprocity} samplerSteps = 10 EEsteps = 2\n\
                        thetaFilePrefix = theta dzAFilePrefix = dzA computeStats = true outputSimulatedNetwork = true";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("arcs.net", ARCS);
    desk.write("estimnet.txt", ESTIMNET);
    desk
}

fn words(command: &str) -> Vec<&str> {
    command.split_whitespace().collect()
}

fn succeeds(desk: &Desk, command: &str) {
    desk.json(&words(command));
}

fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let content = |path: PathBuf| {
        if path.is_dir() { files_in(&path) } else { [(path.clone(), fs::read(path).unwrap())].into() }
    };
    paths.flat_map(content).collect()
}

/// With and without `--force`, the command is refused for this file's sake, changes nothing, and does not advise force.
fn spares(desk: &Desk, command: &str, name: &str) {
    let before = files_in(&desk.path(""));
    for force in ["", "--force"] {
        let message = desk.refusal(&words(&format!("{command} {force}")));
        assert!(message.contains(name) && !message.contains("--force"), "{command} {force}: {message}");
        assert!(files_in(&desk.path("")) == before, "{command} {force} changed a file");
    }
}

#[test]
fn a_file_that_merely_has_one_of_a_runs_names_stays() {
    let names = "run.json settings.toml network.eergm result.json estimates.csv report.html gof.csv gof.json \
                 suggest.json field.json chain-0/trace.csv chain-1/checkpoint";
    let desk = desk();
    desk.write("image.txt", "0011\n0110\n1100\n");
    for (name, number) in names.split_whitespace().zip(0..) {
        desk.write(&format!("{number}/{name}"), "{\n  \"format\": 1\n}\n");
        spares(&desk, &format!("{FIT} --out {number}"), name);
    }
    spares(&desk, "field ising image.txt --out 1", "settings.toml");
}

#[test]
fn within_a_run_the_users_files_and_edits_stay() {
    let desk = desk();
    succeeds(&desk, &format!("{FIT} --out run"));
    for name in ["gof.csv", "estimates.csv", "report.html"] {
        let path = desk.path(&format!("run/{name}"));
        fs::write(&path, fs::read_to_string(&path).unwrap_or_default() + "my remark\n").unwrap();
        spares(&desk, &format!("{FIT} --out run"), name);
        let command = [("gof.csv", "gof"), ("estimates.csv", "pool"), ("report.html", "report")];
        assert!(desk.refusal(&[BTreeMap::from(command)[name], "run"]).contains(name));
        assert!(fs::read_to_string(&path).unwrap().ends_with("my remark\n"));
        fs::remove_file(path).unwrap();
    }
    let own = ["run/notes.txt", "run/chain-1/plot.png", "run/chain-1/checkpoint.damaged"];
    own.iter().for_each(|name| desk.write(name, "mine"));
    desk.write("run/chain-1/checkpoint", "eergmckp, cut short");
    succeeds(&desk, "fit --out run --resume");
    succeeds(&desk, "fit --network arcs.net --terms Arc+Reciprocity --chains 1 --out run --force");
    own.iter().for_each(|name| assert_eq!(desk.read(name), "mine"));
    assert_eq!(desk.json(&["pool", "run"])["chains"], 1);
}

#[test]
fn a_runs_own_settings_and_data_are_inputs_like_any_other() {
    let desk = desk();
    succeeds(&desk, &format!("{FIT} --out run"));
    let kept = || ["run/settings.toml", "run/network.eergm"].map(|name| fs::read(desk.path(name)).unwrap());
    let before = kept();
    succeeds(&desk, "fit run/settings.toml --out run --force");
    succeeds(&desk, "fit ./run/../run/settings.toml --out run --resume --chains 3");
    let message = desk.refusal(&words("fit run/settings.toml --terms Arc+Reciprocity --out run --force"));
    assert!(message.contains("settings.toml is an input"), "{message}");
    assert!(kept() == before);
    succeeds(&desk, "fit --network run/network.eergm --terms Arc+Reciprocity --out run --force");
    assert!(kept()[1] == before[1]);
}

#[test]
fn a_simulation_replaces_only_an_earlier_one() {
    let desk = desk();
    let again = format!("{SIMULATE} --network arcs.net --out a");
    desk.write("a/network-2019.net", ARCS);
    for name in ["network-1.net", "statistics.csv"] {
        desk.write(&format!("a/{name}"), ARCS);
        spares(&desk, &again, name);
        fs::remove_file(desk.path(&format!("a/{name}"))).unwrap();
    }
    succeeds(&desk, &format!("{again} --samples 3"));
    assert!(desk.refusal(&words(&again)).contains("--force"));
    desk.write("a/network-3.net", ARCS);
    succeeds(&desk, &format!("{again} --force"));
    assert!(!desk.path("a/network-2.net").exists());
    assert_eq!([desk.read("a/network-3.net"), desk.read("a/network-2019.net")], [ARCS; 2]);
}

#[test]
#[cfg(unix)]
fn an_earlier_output_that_is_now_an_input_stays_by_whatever_path() {
    let desk = desk();
    succeeds(&desk, &format!("{SIMULATE} --network arcs.net --seed 1 --out a"));
    std::os::unix::fs::symlink("a/network-1.net", desk.path("soft.net")).unwrap();
    fs::hard_link(desk.path("a/network-1.net"), desk.path("hard.net")).unwrap();
    for path in ["a/network-1.net", "./a/../a//network-1.net", "soft.net", "hard.net"] {
        spares(&desk, &format!("{SIMULATE} --network {path} --out a"), "network-1.net is an input");
    }
    let covariate = "simulate --network arcs.net --formula edgecov('soft.net') --theta=1 --out a";
    spares(&desk, covariate, "network-1.net is an input");
    let mut piped = desk.command(&words("simulate --network - --terms Arc --theta=-1 --out a --force"));
    let output = piped.stdin(fs::File::open(desk.path("hard.net")).unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("is an input"));
}

#[test]
fn convert_replaces_only_its_own_unedited_file() {
    let desk = desk();
    spares(&desk, "convert estimnet.txt --out estimnet.txt", "estimnet.txt is an input");
    spares(&desk, "convert estimnet.txt --out ./arcs.net", "arcs.net is an input");
    succeeds(&desk, "convert estimnet.txt --out model.toml");
    desk.write("estimnet.txt", ESTIMNET.replace("EEsteps = 2", "EEsteps = 3"));
    succeeds(&desk, "convert estimnet.txt --out model.toml --force");
    assert!(desk.read("model.toml").contains("steps = 300"));
    desk.write("model.toml", desk.read("model.toml") + "seed = 5\n");
    spares(&desk, "convert estimnet.txt --out model.toml", "model.toml");
}

#[test]
fn estimnetdirecteds_files_are_replaced_only_by_force_and_only_if_ours() {
    let (desk, fit) = (desk(), "fit estimnet.txt --chains 2 --max-proposals 3000");
    for name in ["theta_0.txt", "dzA_1.txt", "obs_stats_0.txt", "sim_1.net"] {
        desk.write(name, "from last year");
        spares(&desk, fit, name);
        assert_eq!(desk.run(&["stats", "estimnet.txt"]).code == 2, name == "obs_stats_0.txt");
        assert_eq!(desk.read(name), "from last year");
        fs::remove_file(desk.path(name)).unwrap();
    }
    succeeds(&desk, &format!("{fit} --seed 1 --out run"));
    let first = desk.read("theta_0.txt");
    for flags in ["", "--out other --resume"] {
        assert!(desk.refusal(&words(&format!("{fit} --seed 2 {flags}"))).contains("--force"));
    }
    succeeds(&desk, &format!("{fit} --out run --resume"));
    assert_eq!(desk.read("theta_0.txt"), first);
    succeeds(&desk, &format!("{fit} --seed 2 --force"));
    assert_ne!(desk.read("theta_0.txt"), first);
}

#[test]
fn the_library_saves_by_the_same_rule() {
    let desk = desk();
    succeeds(&desk, &format!("{FIT} --out run"));
    let run = Run::open(desk.path("run")).unwrap();
    desk.write("mine/report.html", "<!DOCTYPE html>");
    assert!(
        run.save(desk.path("mine"), true).is_err()
            && run.write_report(desk.path("mine/report.html")).is_err()
    );
    let network = run.study().unwrap().model().network();
    assert!(network.write(desk.path("arcs.net"), Format::Pajek).is_err() && desk.read("arcs.net") == ARCS);
    [Format::Pajek, Format::EdgeList]
        .into_iter()
        .for_each(|form| network.write(desk.path("out"), form).unwrap());
    assert_eq!(files_in(&desk.path("mine")).into_values().collect::<Vec<_>>(), [b"<!DOCTYPE html>"]);
    (0..2).for_each(|_| {
        run.save(desk.path("copy"), true).and(run.write_report(desk.path("page.html"))).unwrap()
    });
}
