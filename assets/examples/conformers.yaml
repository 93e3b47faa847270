# Find the conformers of each molecule with MMFF94s. Needs no other program.
name: Conformers
stages:
  - id: search
    backend: builtin
    operation: generate_conformers
    settings: { max_conformers: 50, energy_window: 10 }
