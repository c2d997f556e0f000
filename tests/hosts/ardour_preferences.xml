<?xml version="1.0" encoding="UTF-8"?>
<!-- Has Ardour start its dummy backend without asking, with blocks long enough for a busy machine. -->
<Ardour>
  <Config>
    <Option name="hide-dummy-backend" value="0"/>
    <Option name="try-autostart-engine" value="1"/>
    <Option name="discover-plugins-on-start" value="0"/>
  </Config>
  <Extra>
    <AudioMIDISetup>
      <EngineStates>
        <State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device="" output-device=""
               sample-rate="48000" buffer-size="4096" n-periods="0" input-latency="0" output-latency="0"
               input-channels="0" output-channels="0" lm-input="" lm-output="" active="1" use-buffered-io="0"
               midi-option="No MIDI I/O" lru="1">
          <MIDIDevices/>
        </State>
      </EngineStates>
    </AudioMIDISetup>
  </Extra>
</Ardour>
