# Screen conformers with xtb, then take r2SCAN-3c geometries and free energies. Needs xtb and ORCA.
name: xtb screen, ORCA optimisation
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
    settings: { energy_window: 3, max_conformers: 5 }
  - id: dft
    backend: orca
    operation: optimize
    settings: { method: r2SCAN-3c }
  - id: thermo
    backend: orca
    operation: frequencies
    settings: { method: r2SCAN-3c }
  - id: describe
    backend: builtin
    operation: descriptors
