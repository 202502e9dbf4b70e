"""scripts/slurm, with stand-ins for sbatch, scontrol and eergm that record their arguments."""

import os
import subprocess
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts/slurm"


def run(folder: Path, script: str, *arguments: str, **variables: str) -> tuple[int, list[list[str]]]:
    """The exit code, and the calls of sbatch and scontrol. This eergm always stops with a checkpoint."""
    record = f'echo "$@" ${{SBATCH_ARRAY_INX:-}} >>"{folder}/calls"; echo 77'
    for name, body in {"sbatch": record, "scontrol": record, "eergm": "exit 4"}.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    (folder / "calls").write_text("")
    environment = {"PATH": f"{folder}:{os.environ['PATH']}"} | variables
    done = subprocess.run(["bash", SCRIPTS / script, *arguments], cwd=folder, env=environment, check=False)
    return done.returncode, [line.split() for line in (folder / "calls").read_text().splitlines()]


@pytest.mark.parametrize(
    "array", ["--array=1-16%4", "--array 1-16%4", "-a 1-16%4", "-a1-16%4", "--arr=1-16%4"]
)
def test_a_users_array_is_for_the_chains_alone(tmp_path: Path, array: str) -> None:
    code, (chains, pool) = run(tmp_path, "submit.sh", "run", "16", *array.split(), "--mem=4G", "--", "m.toml")
    assert code == 0
    assert [word for word in chains if "1-16" in word] == ["--array=1-16%4"]
    assert chains[-3:] == ["m.toml", "--chains", "16"]
    assert "--mem=4G" in chains and "--mem=4G" in pool and "--dependency=afterany:77" in pool
    assert not [word for word in pool if "1-16" in word or word.startswith(("-a", "--ar"))]


def test_nor_does_an_array_in_the_environment_reach_the_pool(tmp_path: Path) -> None:
    _, (chains, pool) = run(tmp_path, "submit.sh", "run", "3", "--", "m.toml", SBATCH_ARRAY_INX="5-6")
    assert "--array=0-2" in chains and "5-6" not in pool


@pytest.mark.parametrize("script", ["chain.sbatch", "../mpi_fit.sh"])
def test_ranks_and_tasks_of_the_submitting_job_do_not_reach_a_chain(tmp_path: Path, script: str) -> None:
    step = ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_SIZE"]
    array = ["SLURM_ARRAY_TASK_ID", "SLURM_ARRAY_TASK_COUNT"]
    spy = tmp_path / "spy"
    spy.write_text("#!/bin/sh\nenv >>seen\n")
    spy.chmod(0o755)
    variables = dict.fromkeys(step + array, "8") | {"MPIRUN": str(spy), "EERGM": "true"}
    is_task = script == "chain.sbatch"
    arguments = [str(spy), "run", "m.toml"] if is_task else ["run", "2", "m.toml"]
    assert run(tmp_path, script, *arguments, **variables)[0] == 0
    seen = {line.split("=")[0] for line in (tmp_path / "seen").read_text().splitlines()}
    assert seen & {*step, *array} == set(array if is_task else step)


def test_an_array_without_its_tasks_is_refused(tmp_path: Path) -> None:
    assert run(tmp_path, "submit.sh", "run", "3", "--mem=4G", "--array") == (2, [])


@pytest.mark.parametrize(
    ("variables", "is_requeued"),
    [
        ({}, True),
        ({"SLURM_RESTART_COUNT": "19"}, True),
        ({"SLURM_RESTART_COUNT": "20"}, False),
        ({"SLURM_RESTART_COUNT": "20", "EERGM_REQUEUES": "50"}, True),
    ],
)
def test_a_stopped_task_is_requeued_but_not_for_ever(
    tmp_path: Path, variables: dict[str, str], is_requeued: bool
) -> None:
    task = {"SLURM_ARRAY_JOB_ID": "77", "SLURM_ARRAY_TASK_ID": "3"}
    code, calls = run(tmp_path, "chain.sbatch", "eergm", "run", "m.toml", **task, **variables)
    assert (code, calls) == (4, [["requeue", "77_3"]] * is_requeued)
