import type { Buffers } from "./buffers";
import type { Envelope, Link, RobotFrame, Standing } from "./messages";

/** One robot's newest values, and the state of the link to it. */
export class Robot {
  endpoint = "";
  link: Link = {
    state: "connecting",
    silence_s: 0,
    round_trip_s: 0,
    bytes_per_s: 0,
    encrypted: false,
    trouble: "",
  };
  standing: Standing = {
    may_command: false,
    has_control: false,
    holder: "",
    requester: "",
    is_requester: false,
    read_only: false,
  };
  isStopPending = false;
  stickRefusal = "";
  /** On the robot's clock. It runs on while nothing is heard, so that values age. */
  nowS = 0;

  private readonly values = new Map<string, Envelope>();

  constructor(readonly index: number) {}

  take(frame: RobotFrame): void {
    this.endpoint = frame.endpoint;
    this.nowS = frame.robot_s;
    this.link = frame.link;
    this.standing = frame.standing;
    this.isStopPending = frame.stop_pending;
    this.stickRefusal = frame.stick_refusal;
    for (const [name, envelope] of Object.entries(frame.values)) this.values.set(name, envelope);
  }

  /** Lets time pass while the station itself is silent. */
  missFrames(durationS: number): void {
    this.nowS += durationS;
    this.link = { ...this.link, state: "lost", silence_s: this.link.silence_s + durationS };
  }

  /** The same object until a new value comes, so it can serve as a cache's key. */
  get<Name extends keyof Buffers>(name: Name): Buffers[Name] | undefined {
    return (this.values.get(name)?.value ?? undefined) as Buffers[Name] | undefined;
  }

  /** Infinite where there is no value. */
  ageS(name: keyof Buffers): number {
    const envelope = this.values.get(name);
    return envelope?.value ? Math.abs(this.nowS - envelope.stamp_s) : Infinity;
  }

  isStale(name: keyof Buffers, lifeS: number): boolean {
    return !this.isUp || this.ageS(name) > lifeS;
  }

  get name(): string {
    const name = this.get("status")?.robot_name ?? "";
    return name === "" ? this.endpoint.replace("tcp://", "") : name;
  }

  get isUp(): boolean {
    return this.link.state === "up";
  }

  get isReplay(): boolean {
    return this.standing.read_only;
  }

  /** Whether an order from this station would be obeyed. A stop always is. */
  get obeysUs(): boolean {
    const { may_command, has_control, holder } = this.standing;
    return this.isUp && may_command && (has_control || holder === "");
  }
}
