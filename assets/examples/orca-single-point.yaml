# Screen conformers with xtb, then weigh them by DFT single points. Needs xtb and ORCA.
name: xtb screen, ORCA single points
stages:
  - id: search
    backend: builtin
    operation: generate_conformers
    settings: { max_conformers: 30, energy_window: 10 }
  - id: relax
    backend: xtb
    operation: optimize
    settings: { method: gfn2 }
  - id: keep
    backend: builtin
    operation: select
    settings: { energy_window: 4, max_conformers: 10 }
  - id: dft
    backend: orca
    operation: single_point
    settings: { method: wB97X-D4, basis: def2-TZVP, charges: [hirshfeld] }
  - id: describe
    backend: builtin
    operation: descriptors
