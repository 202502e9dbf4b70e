//! Runs that are split into jobs, stopped, killed and damaged must lose nothing and change no result.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::common::{Desk, column, own};
use rand::{RngExt, SeedableRng};
use serde_json::Value;

const TERMS: &str = "Arc + Reciprocity + AltInStars + AltKTrianglesT";
/// Shorter than any stretch of work, so that a chain saves or stops at its first chance.
const INSTANT: &str = "0.000001s";
/// More steps than any test waits for.
const ENDLESS: &str = "--seed 1 --chains 2 --threads 1 --steps 1e9";

/// A desk with a directed network that has some clustering.
fn desk() -> Desk {
    let desk = Desk::new();
    let ties = (0..40u32).flat_map(|node| {
        let near = [1, 2, 39].into_iter().filter(move |step| (node * node + step) % 3 != 0);
        near.chain([3 + node * node % 31]).map(move |step| format!("{node} {}\n", (node + step) % 40))
    });
    desk.write("net.txt", ties.collect::<String>());
    desk
}

fn fit(flags: &str) -> Vec<&str> {
    ["fit", "--network", "net.txt", "--terms", TERMS].into_iter().chain(flags.split_whitespace()).collect()
}

/// A result without what the clock and the folder decide.
fn timeless(value: Value) -> Value {
    let is_kept = |key: &str| !key.ends_with("seconds") && !["resumed_from", "run"].contains(&key);
    match value {
        Value::Object(fields) => fields
            .into_iter()
            .filter(|(key, _)| is_kept(key))
            .map(|(key, value)| (key, timeless(value)))
            .collect(),
        Value::Array(items) => items.into_iter().map(timeless).collect(),
        other => other,
    }
}

/// A process that does not outlive its test.
struct Running(Child);

impl Running {
    fn new(mut command: Command) -> Self {
        Self(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap())
    }

    fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }

    fn wait_until(&mut self, mut condition: impl FnMut() -> bool) {
        let began = Instant::now();
        while !condition() && !self.has_ended() {
            assert!(began.elapsed().as_secs() < 300, "it hangs");
            std::thread::sleep(Duration::from_micros(500));
        }
    }

    fn code(mut self) -> Option<i32> {
        self.0.wait().unwrap().code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        self.0.wait().unwrap();
    }
}

/// The stage and the proposals of the last row of a chain's trace.
fn last_row(desk: &Desk, chain: &str) -> Option<(String, u64)> {
    let trace = fs::read_to_string(desk.path(chain).join("trace.csv")).ok()?;
    let cells: Vec<&str> = trace.lines().last()?.split(',').collect();
    Some((cells[0].into(), cells[2].parse().ok()?))
}

/// Kills a run until it ends by itself, and returns the stages in which it was killed.
fn kill_again_and_again(desk: &Desk, flags: &str, seed: u64) -> BTreeSet<String> {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let (out, mut stages, mut safe) = (format!("killed-{seed}"), BTreeSet::new(), 0);
    let command = format!("{flags} --out {out} --resume --checkpoint-every {INSTANT}");
    let row = || last_row(desk, &format!("{out}/chain-0"));
    for round in 0.. {
        let mut running = Running::new(desk.command(&fit(&command)));
        // The first rounds, and then every other one, strike while it loads, starts or restores.
        if round > 5 && round % 2 == 0 {
            // A trace is written just before its checkpoint, so a further one shows that the checkpoint is there.
            for has_checkpoint in [false, true] {
                let before = row();
                running.wait_until(|| row() != before);
                let now = row().unwrap().1;
                assert!(now >= safe, "it fell back from {safe} to {now} proposals");
                safe = if has_checkpoint { before.unwrap().1 } else { safe };
            }
        }
        let longest = if round % 2 == 0 && round > 5 { 30_000 } else { 8_000 };
        std::thread::sleep(Duration::from_micros(random.random_range(0..longest)));
        if running.has_ended() {
            assert!(matches!(running.code(), Some(0 | 3)));
            break;
        }
        drop(running);
        stages.insert(row().map_or("start".into(), |(stage, _)| stage));
    }
    assert_eq!(desk.read(&format!("{out}/chain-0/trace.csv")), desk.read("calm/chain-0/trace.csv"));
    let [killed, calm] = [&out, "calm"].map(|run| desk.read(&format!("{run}/result.json")));
    assert_eq!(
        timeless(serde_json::from_str(&killed).unwrap()),
        timeless(serde_json::from_str(&calm).unwrap())
    );
    stages
}

fn survives_kills(flags: &str, stages: &[&str]) {
    let desk = desk();
    desk.json(&fit(&format!("{flags} --out calm")));
    // On a busy machine a whole stage can pass between two kills.
    let mut struck = BTreeSet::new();
    for seed in 0..20 {
        struck.extend(kill_again_and_again(&desk, flags, seed));
        if stages.iter().all(|&stage| struck.contains(stage)) {
            return;
        }
    }
    panic!("killed only in {struck:?}");
}

#[test]
fn a_run_killed_at_random_in_every_phase_gives_the_undisturbed_result() {
    survives_kills("--seed 3 --chains 1 --precision 0.15", &["start", "estimate", "settle", "check"]);
}

#[test]
fn so_does_one_with_the_papers_rule_and_sampler() {
    let flags = "--seed 4 --chains 1 --sampler ifd --update sign --penalty --steps 300 --learning-rate 1e-5";
    survives_kills(flags, &["start", "estimate", "evidence"]);
}

#[test]
fn jobs_pool_to_the_result_of_one_process_and_chains_can_be_added() {
    let desk = desk();
    let whole = timeless(desk.json(&fit("--seed 5 --chains 2 --threads 2 --out whole")));
    for chain in [1, 0] {
        desk.json(&fit(&format!("--seed 5 --chains 2 --out split --chain {chain}")));
    }
    assert_eq!(timeless(desk.json(&["pool", "split"])), whole);
    fs::create_dir(desk.path("more")).unwrap();
    copy_folder(&desk.path("split"), &desk.path("more"));

    desk.json(&fit("--out split --chain 2"));
    assert!(!desk.path("split/result.json").exists(), "a result without the new chain was left");
    let three = timeless(desk.json(&["pool", "split"]));
    assert_eq!(
        (&three["chains"], &three["by_chain"][1]["proposals"]),
        (&3.into(), &whole["by_chain"][1]["proposals"])
    );
    let more = desk.json(&fit("--out more --chains 3 --resume"));
    let proposals = column(&more["by_chain"], "proposals");
    assert_eq!(more["resumed_from"].as_f64(), Some(proposals[0] + proposals[1]));
    assert_eq!(timeless(more), three);

    assert!(desk.refusal(&fit("--out split --chain 2")).contains("already holds chain 2"));
    assert!(desk.refusal(&fit("--out split")).contains("already holds a run"));
    assert!(desk.refusal(&["fit", "split"]).contains("--out split --resume"));
    assert!(desk.refusal(&fit("--out net.txt")).contains("is a file"));
    assert_eq!(desk.json(&fit("--out split --chains 1 --force"))["chains"], 1);
}

#[test]
fn seedless_jobs_that_race_agree_on_one_run() {
    let desk = desk();
    let job = |chain: usize| {
        let mut command = desk.command(&fit("--out run --chain auto --update cd"));
        let array = [("ID", chain), ("MAX", 7), ("COUNT", 8)];
        command.envs(array.map(|(key, value)| (format!("SLURM_ARRAY_TASK_{key}"), value.to_string())));
        Running::new(command)
    };
    let jobs: Vec<Running> = (0..8).map(job).collect();
    jobs.into_iter().for_each(|job| assert_eq!(job.code(), Some(0)));
    let pooled = desk.json(&["pool", "run"]);
    let estimates = pooled["by_chain"].as_array().unwrap().iter().map(|chain| chain["estimates"].to_string());
    assert_eq!(estimates.collect::<BTreeSet<_>>().len(), 8);
    let whole = desk.json(&fit(&format!("--update cd --chains 8 --seed {}", pooled["seed"])));
    assert_eq!(timeless(pooled), timeless(whole));
}

#[test]
fn each_launcher_names_the_chain() {
    let desk = desk();
    for (variables, chain, chains) in [
        ("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=6 SLURM_PROCID=0", 2, 6),
        ("PMI_RANK=1 PMI_SIZE=2", 1, 2),
        ("PMIX_RANK=5 SLURM_PROCID=0 SLURM_NTASKS=7", 5, 7),
        ("SLURM_PROCID=4 SLURM_NTASKS=5", 4, 5),
        ("SLURM_ARRAY_TASK_ID=3 SLURM_PROCID=0", 3, 2),
        // A task of an array that was submitted from within a step of 8 tasks.
        ("SLURM_ARRAY_TASK_ID=6 SLURM_PROCID=0 SLURM_NTASKS=1 SLURM_STEP_NUM_TASKS=8", 6, 2),
        (
            "SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MAX=2 SLURM_ARRAY_TASK_COUNT=3 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4",
            9,
            12,
        ),
    ] {
        let out = format!("run-{chain}");
        let mut command = desk.command(&fit(&format!("--out {out} --chain auto --max-time {INSTANT}")));
        command.env_clear().envs(variables.split(' ').map(|pair| pair.split_once('=').unwrap()));
        assert_eq!(Running::new(command).code(), Some(4));
        assert!(desk.path(&format!("{out}/chain-{chain}/checkpoint")).exists(), "{variables}");
        assert!(
            desk.read(&format!("{out}/run.json")).contains(&format!("\"chains\": {chains},")),
            "{variables}"
        );
    }
    let outside = desk.command(&fit("--out run --chain auto")).env_clear().output().unwrap();
    assert_eq!(outside.status.code(), Some(2));
    assert!(desk.refusal(&fit("--chain 1")).contains("--out"));
}

#[test]
fn an_array_from_1_runs_chains_from_0_also_when_some_tasks_are_repeated() {
    let desk = desk();
    let task = |id: u32, [min, max]: [u32; 2]| {
        let mut command = desk.command(&fit("--out run --chain auto --resume --update cd"));
        let array = [("ID", id), ("MIN", min), ("MAX", max), ("COUNT", max + 1 - min)];
        command.envs(array.map(|(key, value)| (format!("SLURM_ARRAY_TASK_{key}"), value.to_string())));
        assert_eq!(Running::new(command).code(), Some(0));
    };
    [1, 2].into_iter().for_each(|id| task(id, [1, 3]));
    assert!(desk.run(&["pool", "run"]).err.contains("chain 2 is missing"));
    task(3, [3, 3]);
    let pooled = desk.run(&["pool", "run", "--json"]);
    assert!(pooled.out.contains("\"chains\": 3,") && !pooled.err.contains("missing"), "{}", pooled.err);
}

#[test]
fn a_signal_during_loading_leaves_the_checkpoint_that_it_claims() {
    let desk = desk();
    assert!(Command::new("mkfifo").arg(desk.path("pipe")).status().unwrap().success());
    let running = Running::new(desk.command(&["fit", "--network", "pipe", "--terms", TERMS, "--out", "run"]));
    // A pipe opens only once the command is reading it.
    let mut pipe = fs::File::create(desk.path("pipe")).unwrap();
    let kill = format!("kill -s USR1 {}", running.0.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    std::io::Write::write_all(&mut pipe, desk.read("net.txt").as_bytes()).unwrap();
    drop(pipe);
    assert_eq!(running.code(), Some(4));
    let again = desk.run(&["fit", "--out", "run", "--resume", "--max-time", INSTANT]);
    assert!(again.code == 4 && again.err.contains("resumes after"), "{}", again.err);
}

#[test]
fn signals_save_the_chain_and_a_chain_has_one_owner() {
    let desk = desk();
    for signal in ["TERM", "INT", "USR1"] {
        let flags = format!("{ENDLESS} --out {signal} --resume");
        let mut running = Running::new(desk.command(&fit(&flags)));
        running.wait_until(|| desk.path(&format!("{signal}/chain-0/trace.csv")).exists());
        // Chain 1 is still waiting for its turn.
        for rival in ["", "--chain 0", "--chain 1"] {
            assert!(
                desk.refusal(&fit(&format!("{flags} {rival}"))).contains("is being run by another process")
            );
        }
        assert!(desk.refusal(&fit(&format!("--out {signal} --force"))).contains("another process"));
        assert!(!desk.path(&format!("{signal}/chain-0/checkpoint")).exists());

        let kill = format!("kill -s {signal} {}", running.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(running.code(), Some(4));
        let again = desk.run(&fit(&format!("{flags} --max-time {INSTANT}")));
        assert!(again.code == 4 && again.err.contains("chain 0 resumes after"), "{}", again.err);
    }
}

#[test]
fn pooling_names_what_it_leaves_out_and_resuming_mends_it() {
    let desk = desk();
    let whole = timeless(desk.json(&fit("--seed 6 --chains 6 --update cd --out run")));
    let bytes = fs::read(desk.path("run/chain-1/checkpoint")).unwrap();
    desk.write("run/chain-1/checkpoint", &bytes[..bytes.len() / 2]);
    let mut bytes = fs::read(desk.path("run/chain-2/checkpoint")).unwrap();
    bytes[500] ^= 1;
    desk.write("run/chain-2/checkpoint", bytes);
    fs::remove_dir_all(desk.path("run/chain-3")).unwrap();
    let stopped = desk.run(&fit(&format!("--update cd --out run --chain 4 --force --max-time {INSTANT}")));
    assert_eq!(stopped.code, 4);

    assert!(desk.refusal(&["pool", "run"]).contains("only 2 of its 6 chains: chain 3 is missing"));
    let pooled = desk.run(&["pool", "run", "--json", "--quiet", "--partial"]);
    let expected = "Only 2 of 6 chains were pooled: chain 3 is missing, chain 4 is unfinished and chains 1 and 2 are damaged";
    assert!(pooled.err.contains(expected) && pooled.out.contains(expected), "{}", pooled.err);
    let resumed = desk.run(&fit("--update cd --out run --resume --json --quiet"));
    assert!(resumed.err.contains("chain-1/checkpoint is damaged"), "{}", resumed.err);
    assert_eq!(timeless(serde_json::from_str(&resumed.out).unwrap()), whole);
}

#[test]
fn nothing_passes_for_a_result_while_chains_are_lacking() {
    let desk = desk();
    let exact = |flags: &[&str]| {
        desk.json(&[&["fit", "--network", "net.txt", "--terms", "Arc", "--out", "run"], flags].concat())
    };
    let has_no_result = || {
        assert!(desk.refusal(&["pool", "run"]).contains("--partial"));
        ["table", "report", "gof"]
            .iter()
            .for_each(|command| assert!(desk.refusal(&[command, "run"]).contains("no result")));
        ["result.json", "estimates.csv", "report.html"]
            .iter()
            .for_each(|name| assert!(!desk.path("run").join(name).exists()));
    };
    let job = exact(&["--chains", "2", "--chain", "0"]);
    assert_eq!((job["verdict"].as_str(), job["next"][0][0].as_str()), (Some("not-converged"), Some("pool")));
    has_no_result();
    assert_eq!(desk.json(&["pool", "run", "--partial"])["verdict"], "converged");
    assert!(desk.run(&["table", "run"]).out.contains("only 1 of its 2 chains"));
    has_no_result();

    assert_eq!(exact(&["--resume"])["chains"], 2);
    exact(&["--resume", "--chains", "3", "--chain", "0"]);
    assert!(!desk.path("run/result.json").exists());
    has_no_result();
}

#[test]
fn chains_of_other_runs_are_refused() {
    let desk = desk();
    desk.json(&fit("--seed 1 --chains 2 --update cd --out run"));
    let refuses = |flags: &str, chain: usize, expected: &str| {
        desk.run(&fit(&format!("{flags} --chains 2 --out other --force")));
        fs::copy(desk.path(&format!("other/chain-{chain}/checkpoint")), desk.path("run/chain-1/checkpoint"))
            .unwrap();
        let message = desk.refusal(&["pool", "run"]);
        assert!(message.contains(expected), "{message}");
    };
    refuses("--update cd --seed 2", 1, "`seed` differs");
    refuses("--update cd --seed 1 --max-degree 30", 1, "`max_degree` differs");
    refuses("--update cd --seed 1", 0, "is a copy of chain 0");
    desk.write("net.txt", desk.read("net.txt") + "0 20\n");
    refuses("--update cd --seed 1", 1, "the data differ");
    desk.write("run/run.json", desk.read("run/run.json").replace("\"format\": 1", "\"format\": 999"));
    assert!(desk.refusal(&["pool", "run"]).contains("upgrade"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_or_a_changed_input_leaves_the_checkpoint_whole() {
    let desk = desk();
    let flags = format!("--seed 7 --chains 1 --out run --resume --checkpoint-every {INSTANT}");
    assert_eq!(desk.run(&fit(&format!("{flags} --max-time {INSTANT}"))).code, 4);
    let checkpoint = || fs::read(desk.path("run/chain-0/checkpoint")).unwrap();
    let (good, network) = (checkpoint(), desk.read("net.txt"));
    let (_, saved) = last_row(&desk, "run/chain-0").unwrap();

    std::os::unix::fs::symlink("/dev/full", desk.path("run/chain-0/.checkpoint.new")).unwrap();
    let full = desk.run(&fit(&flags));
    assert!(
        full.code == 1 && full.err.contains("cannot write run/chain-0/checkpoint: No space"),
        "{}",
        full.err
    );
    desk.write("net.txt", network.replacen("0 1\n", "0 7\n", 1));
    assert!(desk.refusal(&fit(&flags)).contains("net.txt is not the same file"));
    desk.write("net.txt", network);
    assert!(desk.refusal(&fit(&format!("{flags} --sampler tnt"))).contains("holds another run"));
    assert_eq!(checkpoint(), good);

    // A quota lets a write go part of the way.
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -f 40; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_eergm")]).args(fit(&flags));
    limited.current_dir(desk.path(""));
    assert_eq!(Running::new(limited).code(), Some(1));

    let resumed = desk.json(&["fit", "--out", "run", "--resume"]);
    assert!(resumed["resumed_from"].as_u64().unwrap() >= saved.max(1));
    assert_eq!(timeless(resumed), timeless(desk.json(&fit("--seed 7 --chains 1"))));
}

fn copy_folder(from: &std::path::Path, to: &std::path::Path) {
    assert!(Command::new("cp").arg("-R").arg(from.join(".")).arg(to).status().unwrap().success());
}

/// The mean of Edge and AltKTriangles(2), and their variances, over all networks of 7 nodes.
fn exact_moments(theta: &[f64]) -> [(f64, f64); 2] {
    let pairs: Vec<(usize, usize)> = (0..7).flat_map(|i| (0..i).map(move |j| (i, j))).collect();
    let (mut total, mut sums) = (0.0, [(0.0, 0.0); 2]);
    for network in 0..1u32 << pairs.len() {
        let edges =
            || pairs.iter().enumerate().filter(|(bit, _)| network >> bit & 1 == 1).map(|(_, &pair)| pair);
        let mut rows = [0u8; 7];
        edges().for_each(|(i, j)| (rows[i], rows[j]) = (rows[i] | 1 << j, rows[j] | 1 << i));
        let alternating =
            |(i, j): (usize, usize)| 2.0 - 2.0 / f64::from(1 << (rows[i] & rows[j]).count_ones());
        let statistics = [f64::from(network.count_ones()), edges().map(alternating).sum()];
        let weight = (theta[0] * statistics[0] + theta[1] * statistics[1]).exp();
        total += weight;
        for (sum, value) in sums.iter_mut().zip(statistics) {
            *sum = (sum.0 + weight * value, sum.1 + weight * value * value);
        }
    }
    sums.map(|(sum, squares)| (sum / total, squares / total - (sum / total).powi(2)))
}

/// The estimate solves the likelihood equations, to four times the Monte Carlo error that a chain aims for.
fn assert_right(result: &Value, chains: u32) {
    assert_eq!(
        (result["verdict"].as_str(), result["chains"].as_u64()),
        (Some("converged"), Some(chains.into()))
    );
    let moments = exact_moments(&column(&result["terms"], "estimate"));
    for ((mean, variance), observed) in moments.into_iter().zip([8.0, 5.5]) {
        assert!((mean - observed).abs() < 4.0 * 0.08 * (variance / f64::from(chains)).sqrt(), "{result}");
    }
}

/// In that folder chain 0 has finished, and the others were stopped while estimating and checking. A later version
/// may sample differently, but must use all of it.
#[test]
fn a_run_folder_of_format_1_is_pooled_reported_and_resumed() {
    let desk = Desk::new();
    copy_folder(own("tests/fixtures/format-1").as_ref(), &desk.path("run"));
    let saved: u64 = (0..3).map(|chain| last_row(&desk, &format!("run/chain-{chain}")).unwrap().1).sum();

    let pooled = desk.json(&["pool", "run", "--partial"]);
    assert!(pooled["reasons"].to_string().contains("chains 1 and 2 are unfinished"), "{pooled}");
    assert_right(&pooled, 1);
    fs::remove_file(desk.path("run/report.html")).ok();
    assert_eq!(desk.run(&["report", "run"]).code, 0);
    assert!(desk.read("run/report.html").contains("AltKTriangles(2)"));

    let resumed = desk.json(&["fit", "run/settings.toml", "--out", "run", "--resume"]);
    assert!(resumed["resumed_from"].as_u64().unwrap() >= saved, "a checkpoint was not used: {resumed}");
    assert_right(&resumed, 3);
}
