# Screen conformers with xtb, then take DFT energies and descriptors from free software. Needs xtb and Psi4.
name: xtb screen, Psi4 single points
stages:
  - id: search
    backend: builtin
    operation: generate_conformers
    settings: { max_conformers: 20, energy_window: 10 }
  - id: relax
    backend: xtb
    operation: optimize
    settings: { method: gfn2 }
  - id: keep
    backend: builtin
    operation: select
    settings: { energy_window: 3, max_conformers: 5 }
  - id: dft
    backend: psi4
    operation: single_point
    settings: { method: wB97X-D, basis: def2-SVP }
  - id: describe
    backend: builtin
    operation: descriptors
