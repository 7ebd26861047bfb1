import { el } from "./dom";
import { Hand } from "./hand";
import type { Command, Frame, HandReport, Need, Notice } from "./messages";
import { Robot } from "./robot";

const SILENCE_S = 1;
const WATCH_PERIOD_S = 0.25;
const RECONNECT_S = 1;

const pageNowS = (): number => performance.now() / 1000;

/** The page's end of the station: what it has been told, and the way to command. */
export class Station {
  readonly robots = [new Robot(0)];
  readonly hand = new Hand(() => this.sendStick());
  handReport: HandReport = { pad: "", held: false, blocked: false, speed: 0, turn: 0 };
  /** False while the station's program does not answer. */
  isReachable = true;
  /** The victim whose card is open, or zero. */
  openVictimId = 0;
  onNotice: (notice: Notice) => void = () => undefined;

  private socket?: WebSocket;
  private selected = 0;
  private echoS = 0;
  private heardS = pageNowS();
  private agedUntilS = pageNowS();
  private needsSent = "";

  /** The one in view. */
  get robot(): Robot {
    return this.robots[this.selected] ?? new Robot(0);
  }

  connect(onChange: () => void): void {
    this.open(onChange);
    setInterval(() => {
      if (pageNowS() < this.heardS + SILENCE_S) return;
      this.isReachable = false;
      for (const robot of this.robots) robot.missFrames(pageNowS() - this.agedUntilS);
      this.agedUntilS = pageNowS();
      onChange();
    }, WATCH_PERIOD_S * 1000);
    onChange();
  }

  send(command: Command, robot: Robot = this.robot): void {
    if (this.socket?.readyState === WebSocket.OPEN) {
      this.socket.send(JSON.stringify({ ...command, robot: robot.index, echo_s: this.echoS }));
    } else if (command.type !== "stick") {
      const text = "Not sent: the station does not answer";
      this.onNotice({ robot: robot.index, text, is_failure: true });
    }
  }

  subscribe(needs: Need[]): void {
    const text = JSON.stringify(needs);
    if (text === this.needsSent || this.socket?.readyState !== WebSocket.OPEN) return;
    this.needsSent = text;
    this.send({ type: "subscribe", needs });
  }

  private open(onChange: () => void): void {
    this.needsSent = "";
    this.socket = new WebSocket(`ws://${location.host}/socket${location.search}`);
    this.socket.onclose = () => setTimeout(() => this.open(onChange), RECONNECT_S * 1000);
    this.socket.onmessage = ({ data }: MessageEvent<string | Blob>) => {
      if (typeof data !== "string") return this.save(data);
      this.take(JSON.parse(data) as Frame);
      this.sendStick();
      this.send({ type: "next" });
      onChange();
    };
  }

  private take(frame: Frame): void {
    this.isReachable = true;
    this.heardS = this.agedUntilS = pageNowS();
    this.echoS = frame.now_s;
    this.handReport = frame.hand;
    if (frame.selected !== this.selected) this.openVictimId = 0;
    this.selected = frame.selected;
    frame.robots.forEach((robot, index) => (this.robots[index] ??= new Robot(index)).take(robot));
    frame.notices.forEach(this.onNotice);
  }

  private sendStick(): void {
    this.send({ type: "stick", ...this.hand.reading() });
  }

  private save(zip: Blob): void {
    const link = el("a");
    link.href = URL.createObjectURL(new Blob([zip], { type: "application/zip" }));
    link.download = `mission-${new Date().toISOString().slice(0, 19).replace(/[T:]/g, "-")}.zip`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}
