"""Signals, the mesh reader's process, and errors that one rank has alone. Waits only have limits against a hang."""
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from harness import BUILD, PRM, ROOT, Run, from_file, mesh, mpirun, preloading, python, reference

CASES = ROOT / "tests/data/cases/misread"
HANG = 60

# While the file FLAG exists, a complex product does not return, as if it were part of a huge factorization.
STUCK_BLAS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>
typedef void Product(void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*);
void zgemm_(void* a, void* b, void* c, void* d, void* e, void* f, void* g, void* h, void* i, void* j, void* k,
            void* l, void* m) {
  while (access(FLAG, F_OK) == 0) {
    close(creat(FLAG ".seen", 0600));
    usleep(10000);
  }
  ((Product*)dlsym(dlopen("libopenblas.so.0", RTLD_NOW), "zgemm_"))(a, b, c, d, e, f, g, h, i, j, k, l, m);
}
"""

# Once the file FLAG exists, one allocation of C++ fails in the second process.
FAILING_NEW = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
void* _Znwm(size_t size) {
  static void* (*plain)(size_t);
  if (!plain) plain = (void* (*)(size_t))dlsym(RTLD_NEXT, "_Znwm");
  const char* rank = size > 2000 ? getenv("OMPI_COMM_WORLD_RANK") : 0;
  return plain(rank && strcmp(rank, "1") == 0 && unlink(FLAG) == 0 ? (size_t)1 << 62 : size);
}
"""


def wait_until(condition):
    deadline = time.monotonic() + HANG
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def start():
    """Starts commands, and ends whatever is left of them."""
    processes = []

    def started(command, **variables):
        processes.append(subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE,
                                          stderr=subprocess.PIPE, text=True, env={**os.environ, **variables}))
        return processes[-1]
    yield started
    for process in processes:
        process.terminate()
        try:
            process.wait(5)
        except subprocess.TimeoutExpired:
            process.kill()


def with_flag(programs, source):
    flag = programs.folder / "flag"
    return flag, preloading(programs, source, f'-DFLAG="{flag}"', "-fexceptions")


def contents(folder):
    return {path.name: path.is_dir() or path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_work_that_reports_no_progress(programs, start, number):
    folder = programs.steklov(mesh(1, 0)).folder
    earlier = contents(folder)
    flag, prefix = with_flag(programs, STUCK_BLAS)
    flag.touch()
    process = start([*prefix, *programs.command("steklov", [programs.empty], {}, folder)])
    wait_until(flag.with_suffix(".seen").exists)
    process.send_signal(number)
    assert process.communicate(timeout=HANG)[1] == "error: interrupted\n" and process.returncode == 1
    assert contents(folder) == earlier


def test_such_an_end_keeps_the_last_finished_cycle(programs, start):
    flag, prefix = with_flag(programs, STUCK_BLAS)
    folder = programs.folder / "output"
    settings = {"Refinement/Strategy": "global", "Refinement/Cycles": 7, "Search/Count": 7, **mesh(4, 1)}
    process = start([*prefix, *programs.command("steklov", [programs.empty], settings, folder)])
    assert next(line for line in process.stdout if line.startswith("Cycle")).startswith("Cycle 0")
    flag.touch()
    wait_until(flag.with_suffix(".seen").exists)
    process.terminate()
    assert "interrupted" in process.communicate(timeout=HANG)[1] and process.returncode == 3
    run = Run(process, folder)
    assert run.values == pytest.approx(reference("disk", 4 + 4j)[:7], abs=1e-4) and not run.results["goal_reached"]
    assert sorted(contents(folder)) == sorted([*run.results["files"], "results.json"])


@pytest.mark.parametrize("then", ["", "os.remove(sys.argv[1]); print(len(steklov.solve().eigenvalues))"])
def test_ctrl_c_in_python_does_not_wait_for_the_work(programs, start, then):
    flag, prefix = with_flag(programs, STUCK_BLAS)
    script = f"""
import os, signal, sys, steklov
signal.signal(signal.SIGINT, signal.default_int_handler)
open(sys.argv[1], "w").close()
try:
    steklov.solve(settings={{"Medium/Refractive index": lambda x, y: 4 + x}})
except KeyboardInterrupt:
    print("stopped"); {then}
"""
    process = start([*prefix, sys.executable, "-B", "-c", script, flag], PYTHONPATH=str(BUILD / "python"))
    wait_until(flag.with_suffix(".seen").exists)
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=HANG) == ("stopped\n11\n" if then else "stopped\n", "")
    assert process.returncode == 0


def is_running(process_id):
    try:
        return "zombie" not in Path(f"/proc/{process_id}/status").read_text()
    except OSError:
        return False


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_mesh_reader_ends_with_its_caller(programs, start, number):
    note, scratch = programs.folder / "note", programs.folder / "scratch"
    scratch.mkdir()
    script = programs.write("a.geo", f'SystemCall "echo $PPID $$ > {note}; exec sleep 600";\n')
    process = start(programs.command("steklov", [programs.empty], from_file(script), programs.folder / "output"),
                    TMPDIR=str(scratch))
    wait_until(lambda: note.exists() and note.read_text().endswith("\n"))
    assert all(map(is_running, note.read_text().split())) and any(scratch.iterdir())
    process.send_signal(number)
    wait_until(lambda: not any(map(is_running, note.read_text().split())) and not any(scratch.iterdir()))


def test_metis_leaves_the_handler_of_sigterm_alone():
    assert python("""
import os, signal, sys, steklov
caught = []
signal.signal(signal.SIGTERM, lambda *_: caught.append(1))
steklov.solve(sys.argv[1], settings={"Refinement/Tolerance": 0.1, "Discretization/Degree": 2})
for _ in range(2):
    os.kill(os.getpid(), signal.SIGTERM)
print(len(caught))
""", PRM / "pin.prm") == "2\n"


def test_a_reader_that_cannot_write_says_so_once(programs):
    run = programs.steklov(prm=CASES / "converted-unit.prm", prefix=["prlimit", "--fsize=100"], status=1)
    assert run.stderr.count("error: ") == 1 and "cannot write the temporary file" in run.stderr


def test_a_handled_signal_does_not_fail_the_reader():
    printed = python("""
import signal, sys, steklov
signal.signal(signal.SIGALRM, lambda *_: None)
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
print(steklov.solve(sys.argv[1]).eigenvalues[0].real)
signal.setitimer(signal.ITIMER_REAL, 0)
""", CASES / "inner-sheet.prm")
    assert float(printed) == pytest.approx(2)


def test_numpy_goes_on_in_another_thread_while_meshes_are_read(start):
    process = start([sys.executable, "-B", "-c", """
import sys, threading, numpy as np, steklov
done = threading.Event()
def multiply():
    a = np.ones((400, 400))
    while not done.is_set():
        a @ a
thread = threading.Thread(target=multiply)
thread.start()
for _ in range(10):
    steklov.solve(sys.argv[1], {"Discretization/Global refinements": 0})
done.set()
thread.join()
""", CASES / "abbreviated.prm"], PYTHONPATH=str(BUILD / "python"), OPENBLAS_NUM_THREADS="2")
    assert process.communicate(timeout=2 * HANG)[1] == "" and process.returncode == 0


def test_a_solve_leaves_the_environment_as_it_was():
    assert python("""
import subprocess, steklov
before = subprocess.check_output("env")
print(steklov.solve(settings={"Search/Pencil": "sparse"}).complete, subprocess.check_output("env") == before)
""").split() == ["True", "True"]


def recovery(programs, index):
    values = "".join(f"{z.real},{z.imag}\n" for z in reference("disk", 4 + 4j)[:3].tolist())
    return {"Constants": "a = 3, b = 5", "Medium/Refractive index": index, "Recovery/Unknowns": "a, b",
            "Recovery/Eigenvalues file": programs.write("values.csv", values), "Recovery/Starts": 500}


@pytest.mark.parametrize("kind", ["refinement", "recovery"])
@pytest.mark.slow
def test_an_allocation_that_fails_on_one_rank_ends_the_run_with_one_message(programs, start, kind):
    folder = programs.steklov(mesh(1, 0)).folder
    earlier = (folder / "results.json").read_bytes()
    flag, prefix = with_flag(programs, FAILING_NEW)
    settings = recovery(programs, "a + b*i") if kind == "recovery" else {
        "Geometry/Model": "L-shape", "Refinement/Strategy": "adaptive", **mesh(2, 2)}
    command = programs.command("steklov", [programs.empty], settings, folder)
    command.remove("--quiet")
    process = start([*mpirun(2), *prefix, *command])
    assert any(line.startswith(("[", "Cycle 0")) for line in (process.stderr if kind == "recovery" else process.stdout))
    flag.touch()
    message = process.communicate(timeout=HANG)[1]
    assert process.returncode == 1 and message.count("error: ") == 1 and "out of memory" in message
    assert (folder / "results.json").read_bytes() == earlier


@pytest.mark.slow
def test_a_trial_that_only_one_rank_finds_invalid_ends_the_run_with_one_message(programs, start):
    # Away from the guess, n has no value in a spot that lies in the cells of one process.
    index = "a + 0*sqrt((x - 0.4)^2 + (y - 0.4)^2 - 0.1*(a - 3)^2 + 1e-4); b"
    settings = {**recovery(programs, index), **mesh(1, 5), "Recovery/Starts": 1}
    process = start([*mpirun(2), *programs.command("steklov", [programs.empty], settings, programs.folder / "output")])
    message = process.communicate(timeout=HANG)[1]
    assert process.returncode == 1 and message.count("error: ") == 1 and "only some of the processes" in message
