// Prints cue commands from the midi-show-control package, a message a line in hex.
// Its SET and FIRE do not follow the standard, so they are not used.
const msc = require("midi-show-control");

const commands = [
  { command: "go", cue: "12.4", cueList: "1", cuePath: "1" },
  { command: "load", cue: "5", cueList: "1" },
  { command: "go" },
  { command: "stop", cue: "5" },
  { command: "resume", cue: "5" },
  { command: "allOff" },
  { command: "restore" },
  { command: "goOff", cue: "5" },
  { command: "reset" },
];

for (const command of commands) {
  const message = msc.buildMessage({ deviceId: "G1", commandFormat: "sound.general", ...command });
  console.log(Buffer.from(message).toString("hex"));
}
