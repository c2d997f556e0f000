// Prints MIDI Time Code from the jzz package, a line in hex for each of the four rates:
// a full frame at 01:00:59:00, then the quarter frames of 40 frames.
const JZZ = require("jzz");

for (const rate of [24, 25, 29.97, 30]) {
  const time = JZZ.SMPTE(rate, 1, 0, 59, 0);
  const messages = [JZZ.MIDI.sxFullFrame(time)];
  for (let quarter = 0; quarter < 160; quarter++) {
    messages.push(JZZ.MIDI.mtc(time));
    time.incrQF();
  }
  console.log(messages.map((message) => Buffer.from(message.slice()).toString("hex")).join(" "));
}
