// Prints, a line of hex each, the PosiStageNet packets for 64 trackers at (n / 4, 1.5, -n).

const { Encoder, Tracker } = require("@jwetzell/posistagenet");

const trackers = Array.from({ length: 64 }, (_, index) => {
  const id = index + 1;
  const tracker = new Tracker(id, `Actor ${id}`);
  tracker.setPos(id / 4, 1.5, -id);
  tracker.setSpeed(1, 0, 0);
  tracker.setStatus(1);
  return tracker;
});
const encoder = new Encoder("Stage", 2, 3);
for (const packet of [...encoder.getInfoPackets(1n, trackers), ...encoder.getDataPackets(1n, trackers)]) {
  console.log(Buffer.from(packet).toString("hex"));
}
