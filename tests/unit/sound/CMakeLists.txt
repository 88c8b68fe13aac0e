unit_test(mixer LIBRARIES m SOURCES
    sound/mixer.c sound/psg_synth.c sound/scc_synth.c sound/steps.c sound/write_log.c)
unit_test(card_setup LIBRARIES usb_devices SOURCES sound/audio_descriptors.c sound/card_setup.c)
