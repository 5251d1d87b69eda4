"""Limits on memory, and libraries that misbehave. A small library that is loaded first stands in for those."""
import re
import subprocess

import pytest

from harness import SEVEN, errors, mesh, mpirun, preloading, reference

DISK = reference("disk", 4 + 4j)[:7]


@pytest.mark.parametrize("limit,megabytes", [("as", 600), ("as", 717), ("as", 850), ("as", 1000), ("as", 3000),
                                             ("data", 100), ("data", 250), ("data", 500)])
def test_a_limit_on_the_address_space_ends_in_an_answer_or_a_refusal(programs, limit, megabytes):
    command = programs.command("steklov", [programs.empty], {}, programs.folder / "output")
    process = subprocess.run(["env", "-u", "OPENBLAS_NUM_THREADS", "prlimit", f"--{limit}={megabytes}000000", *command],
                             capture_output=True, text=True, timeout=120)
    if process.returncode != 0 and megabytes < 3000:
        assert process.returncode == 2 and re.search("ulimit|of memory", process.stderr), process.stderr
    else:
        assert "11 eigenvalues" in process.stdout


def test_a_problem_too_large_for_the_limit_is_refused(programs):
    assert "of memory" in programs.steklov(mesh(4, 7), prefix=["prlimit", "--as=1500000000"], status=2).stderr


def test_each_rank_has_the_limit_to_itself(programs):
    def memory(ranks):
        run = programs.steklov(mesh(1, 12), prefix=[*mpirun(ranks), "prlimit", "--as=3000000000"], status=2)
        return float(re.search(r"and ([\d.]+) GB are there", run.stderr)[1])
    assert memory(2) > 1.7 * memory(1)


def test_a_blas_that_is_not_thread_safe_is_called_by_one_thread(programs):
    prefix = preloading(programs, """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>
int openblas_get_parallel(void) { return 0; }
typedef void Product(void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*);
void zgemm_(void* a, void* b, void* c, void* d, void* e, void* f, void* g, void* h, void* i, void* j, void* k,
            void* l, void* m) {
  if (gettid() != getpid()) _exit(99);
  ((Product*)dlsym(RTLD_NEXT, "zgemm_"))(a, b, c, d, e, f, g, h, i, j, k, l, m);
}
""")
    run = programs.steklov({**mesh(6, 4), **SEVEN}, prefix=prefix, options=["--threads", "2"])
    assert "not thread-safe" in run.stderr and errors(run.values, DISK).max() < 1e-9


STINGY_MUMPS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <zmumps_c.h>
/* Fails in the phase JOB with the code CODE, unless the last factorization had PERCENT of room to spare. */
void zmumps_c(ZMUMPS_STRUC_C* state) {
  int* room = &state->icntl[58];
  if (state->job == 2) *room = state->icntl[13];
  if (state->job == JOB && *room < PERCENT) state->infog[0] = CODE;
  else ((void (*)(ZMUMPS_STRUC_C*))dlsym(RTLD_NEXT, "zmumps_c"))(state);
}
"""


@pytest.mark.parametrize("job,code", [(2, -8), (2, -9), (2, -17), (2, -20), (3, -11), (3, -14), (3, -17), (3, -20)])
def test_mumps_gets_the_workspace_that_it_asks_for(programs, job, code):
    prefix = preloading(programs, STINGY_MUMPS, f"-DJOB={job}", f"-DCODE={code}", "-DPERCENT=300")
    run = programs.steklov({**mesh(8, 0), **SEVEN, "Search/Pencil": "sparse"}, prefix=prefix)
    assert errors(run.values, DISK).max() < 1e-7


def test_mumps_is_not_asked_for_ever(programs):
    prefix = preloading(programs, STINGY_MUMPS, "-DJOB=2", "-DCODE=-9", "-DPERCENT=1000000000")
    run = programs.steklov({"Search/Pencil": "sparse"}, prefix=prefix, status=1)
    assert "MUMPS failed with status -9" in run.stderr
