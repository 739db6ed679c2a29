# "make deb" fills dist/stage and sets the variables.
name: colord-qc
arch: ${ARCH}
platform: linux
version: ${VERSION}
version_schema: none
section: science
priority: optional
maintainer: ${MAINTAINER}
description: |-
  colour quality control daemon for spectrophotometers
  colord takes spectra from serial and USB instruments or from export folders,
  judges them against stored standards by ISO 18314-4 and ISO 18314-5, keeps
  the results in SQLite, and tells the line pass or fail.

  It is unrelated to the colour management daemon in the package colord, and
  can be installed beside it.
depends:
  - libc6 (>= ${LIBC})
  - init-system-helpers
  - systemd | systemd-standalone-sysusers
recommends:
  - libusb-1.0-0
suggests:
  - argyll
  - fonts-wqy-microhei
umask: 0o022

contents:
  - src: dist/stage/usr
    dst: /usr
    type: tree
  - src: dist/stage/colord.toml
    dst: /etc/colord-qc/colord.toml
    type: config|noreplace
  - src: systemd/colord-qc.service
    dst: /lib/systemd/system/colord-qc.service
  - src: systemd/70-colord-qc.rules
    dst: /lib/udev/rules.d/70-colord-qc.rules

scripts:
  postinstall: systemd/deb/postinst
  preremove: systemd/deb/prerm
  postremove: systemd/deb/postrm
