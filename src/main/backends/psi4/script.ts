/**
 * The one script that Psi4 runs for every job. All that a user wrote reaches it as data, in job.json.
 * Properties come from the density, because the names under which Psi4 files its own differ by release.
 */
export const script = String.raw`"""Written by Molsemble. Reads job.json, and writes steps.jsonl and result.json."""
import json
import os
import sys
import traceback

import numpy as np
import psi4

ANGSTROM_PER_BOHR = psi4.constants.bohr2angstroms


def set_up(job):
    # Helper programs lie beside Psi4, whose environment need not have been activated.
    folder = os.path.dirname(os.path.abspath(sys.argv[0]))
    os.environ["PATH"] = os.environ.get("PATH", "") + os.pathsep + folder
    if not os.environ.get("PSI_SCRATCH"):
        psi4.core.IOManager.shared_object().set_default_path(os.getcwd())
    psi4.set_memory(job["memory_bytes"])
    psi4.set_options(job["options"])
    # Without these Psi4 would turn the molecule, and its Hessian with it.
    frame = ["units angstrom", "symmetry c1", "no_com", "no_reorient"]
    spin = "%d %d" % (job["charge"], job["multiplicity"])
    return psi4.geometry("\n".join([spin] + job["atoms"] + frame))


def coordinates_of(wfn):
    return (np.array(wfn.molecule().geometry()) * ANGSTROM_PER_BOHR).ravel().tolist()


def optimize(method, molecule):
    """Notes every step, so that an attempt that is killed can be continued."""
    driver = psi4.optimize.__globals__
    gradient = driver["gradient"]

    def noting_gradient(*args, **kwargs):
        result = gradient(*args, **kwargs)
        if isinstance(result, tuple):
            step = {"energy": psi4.variable("CURRENT ENERGY"), "coordinates": coordinates_of(result[1])}
            with open("steps.jsonl", "a") as file:
                file.write(json.dumps(step) + "\n")
        return result

    driver["gradient"] = noting_gradient
    return psi4.optimize(method, molecule=molecule, return_wfn=True)


def hessian_of(method, molecule, has_core_potential):
    """Psi4 picks an analytic Hessian even where its build lacks one, as for open shells or g functions."""
    psi4.core.clean()
    if not has_core_potential:
        try:
            return psi4.hessian(method, molecule=molecule, return_wfn=True)
        except (RuntimeError, psi4.ValidationError):
            traceback.print_exc()
            psi4.core.clean()
    return psi4.hessian(method, molecule=molecule, return_wfn=True, dertype="gradient")


def properties_of(wfn):
    molecule, basis = wfn.molecule(), wfn.basisset()
    integrals = psi4.core.MintsHelper(basis)
    overlap = np.array(integrals.ao_overlap())
    alpha, beta = np.array(wfn.Da()), np.array(wfn.Db())
    density = alpha + beta
    nuclear = np.array([molecule.Z(atom) for atom in range(molecule.natom())])
    centres = [basis.function_to_center(index) for index in range(basis.nbf())]
    by_atom = np.eye(len(nuclear))[:, centres]
    values, vectors = np.linalg.eigh(overlap)
    root = (vectors * np.sqrt(np.abs(values))) @ vectors.T
    mixed = [alpha @ overlap, beta @ overlap]
    electronic = [np.sum(density * np.array(axis)) for axis in integrals.ao_dipole()]
    spin = (wfn.nalpha() - wfn.nbeta()) / 2
    levels = [(np.array(wfn.epsilon_a()), wfn.nalpha())]
    if spin:
        levels.append((np.array(wfn.epsilon_b()), wfn.nbeta()))
    return {
        "occupied": sorted(value for energies, count in levels for value in energies[:count].tolist()),
        "empty": sorted(value for energies, count in levels for value in energies[count:].tolist()),
        "dipole": (nuclear @ np.array(molecule.geometry()) + electronic).tolist(),
        "mulliken": (nuclear - by_atom @ np.diag(density @ overlap)).tolist(),
        "loewdin": (nuclear - by_atom @ np.diag(root @ density @ root)).tolist(),
        "mayer": (2 * by_atom @ sum(matrix * matrix.T for matrix in mixed) @ by_atom.T).tolist(),
        "s_squared": float(spin * (spin + 1) + wfn.nbeta() - np.sum(mixed[0] * mixed[1].T)),
    }


def calculate(job):
    molecule, method = set_up(job), job["method"]
    result = {}
    if job["task"] == "optimize":
        energy, wfn = optimize(method, molecule)
        molecule = wfn.molecule()
    # A correlated gradient leaves another density behind than an energy does.
    if job["task"] != "optimize" or wfn.reference_wavefunction():
        energy, wfn = psi4.energy(method, molecule=molecule, return_wfn=True)
    reference = wfn.reference_wavefunction()
    result.update(properties_of(reference or wfn))
    result.update(energy=float(energy), coordinates=coordinates_of(wfn), correlated=bool(reference))
    if job["task"] == "frequencies":
        hessian, wfn = hessian_of(method, molecule, wfn.basisset().has_ECP())
        result["hessian"] = np.array(hessian).ravel().tolist()
        if wfn.has_variable("CURRENT DIPOLE GRADIENT"):
            result["dipole_derivatives"] = np.array(wfn.variable("CURRENT DIPOLE GRADIENT")).ravel().tolist()
    return result


def write(result):
    with open("result.tmp", "w") as file:
        json.dump(result, file)
    os.replace("result.tmp", "result.json")


try:
    with open("job.json") as job_file:
        write(calculate(json.load(job_file)))
except Exception as error:
    failure = {"error": type(error).__name__, "message": str(error)}
    if failure["error"] == "OptimizationConvergenceError":
        failure["coordinates"] = coordinates_of(error.wfn)
    write(failure)
    raise
`;
