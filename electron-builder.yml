appId: org.ferrite.workbench
productName: Ferrite
artifactName: ferrite-${version}-${os}-${arch}.${ext}
directories:
  output: release
# Every package is bundled into dist, so the app needs no node_modules.
files:
  - dist/node
  - dist/preload
  - dist/renderer
npmRebuild: false
publish: null

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Changing a fuse breaks the signature that Apple silicon insists on.
  resetAdHocDarwinSignature: true

# Extensions that other programs commonly own (.a, .c, .img, .sdf) are left to them. Linux needs an entry for each.
fileAssociations:
  - { ext: dsk, name: OS-9 disk image, mimeType: application/x-os9-disk, role: Editor }
  - { ext: os9, name: OS-9 disk image, mimeType: application/x-os9-disk, role: Editor }
  - { ext: jvc, name: OS-9 disk image, mimeType: application/x-os9-disk, role: Editor }
  - { ext: vdk, name: OS-9 disk image, mimeType: application/x-os9-disk, role: Editor }
  - { ext: dmk, name: OS-9 disk image, mimeType: application/x-os9-disk, role: Editor }
  - { ext: imd, name: OS-9 disk image, mimeType: application/x-os9-disk, role: Editor }
  - { ext: asm, name: Assembly source, mimeType: text/x-asm, role: Editor, rank: Alternate }
  - { ext: ums, name: UMASM source, mimeType: text/x-umasm, role: Editor }
  - { ext: um, name: Universal Machine program, mimeType: application/x-um-program, role: Viewer }
  - { ext: umz, name: Universal Machine program, mimeType: application/x-um-program, role: Viewer }
  - { ext: sir, name: Elliott 903 source, mimeType: text/x-elliott-903, role: Editor }
  - { ext: gpm, name: Elliott 903 source, mimeType: text/x-elliott-903, role: Editor }
  - { ext: lwl, name: Elliott 903 source, mimeType: text/x-elliott-903, role: Editor }

linux:
  target: [deb, AppImage]
  # The name ferrite is the command's.
  executableName: ferrite-workbench
  syncDesktopName: true
  category: Development
mac:
  target: [{ target: dmg, arch: [x64, arm64] }]
  category: public.app-category.developer-tools
win:
  target: nsis
nsis:
  oneClick: false
  # The installer registers associations only for the whole machine.
  perMachine: true
  allowToChangeInstallationDirectory: true
