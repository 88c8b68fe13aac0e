# For the fuzz targets. The firmware and the unit tests compile these sources in their own ways.
add_library(storage STATIC bot.c csw.c descriptors.c fingerprint.c link.c mount.c scsi.c scsi_disk.c)
