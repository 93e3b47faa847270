appId: org.molsemble.app
productName: Molsemble
copyright: The Molsemble maintainers
artifactName: molsemble-${version}-${os}-${arch}.${ext}

directories:
  output: release
  buildResources: assets/icons

# The production dependencies are added to these.
files:
  - dist/**
  - assets/**
  - COPYING
  - COPYING.LESSER
  # Electron brings its own Node, and SQLite comes ready built.
  - '!node_modules/node/**'
  - '!node_modules/better-sqlite3/deps/**'

# Worker threads, WebAssembly, SQLite and the scripts that jobs start from all need real files.
asar: false
npmRebuild: false

electronFuses:
  # On Windows the app's own binary, acting as Node, keeps each running job.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true

mac:
  category: public.app-category.education
  icon: assets/icons/icon.icns
  # Signed ad hoc, or Apple silicon calls the download damaged. The hardened runtime needs a real certificate.
  identity: '-'
  hardenedRuntime: false
  target: [{ target: dmg, arch: [arm64, x64] }]

win:
  icon: assets/icons/icon.ico
  target: nsis

linux:
  category: Science;Chemistry
  icon: assets/icons/icon.png
  target: AppImage

publish: null
