appId: org.ferrite.workbench
productName: Ferrite
directories:
  output: release
# Every package is bundled into dist, so the app needs no node_modules.
files:
  - dist/node
  - dist/preload
  - dist/renderer
npmRebuild: false
publish: null
linux:
  target: dir
  executableName: ferrite
  category: Development
