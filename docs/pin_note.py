"""Reads the buffer `pose`, and pins a note there by writing the buffer `annotation_command`.

    flatc --python --gen-object-api -o generated schemas/messages/*.fbs
    PYTHONPATH=generated python3 docs/pin_note.py tcp://127.0.0.1:7550 "smell of gas"
"""

import secrets
import sys
import time
from typing import Any, Iterator

import flatbuffers
import zmq
from kelpie.msg import AnnotationCommand, AnnotationKind, Answers, Pose, Progress, Vec2
from kelpie.wire import Hello, Packet, Subscription, ValueHeader


def make(table: Any, /, **fields: Any) -> Any:
    message = table()
    vars(message).update(fields)
    return message


def pack(message: Any) -> bytes:
    builder = flatbuffers.Builder(256)
    builder.Finish(message.Pack(builder))
    return bytes(builder.Output())


class Link:
    def __init__(self, endpoint: str) -> None:
        self.socket = zmq.Context.instance().socket(zmq.DEALER)
        self.socket.rcvtimeo, self.socket.linger = 5000, 0
        self.socket.connect(endpoint)
        self.chunks, self.writes, self.robot_sent_s = 0, 0, 0.0
        self.unfinished: dict[int, tuple[Any, bytes]] = {}
        self.send(hello=make(Hello.HelloT, protocol=1, name="pin_note.py"))

    def send(self, *chunk: bytes, **fields: Any) -> None:
        packet = make(Packet.PacketT, sentS=time.monotonic(), echoS=self.robot_sent_s,
                      chunksReceived=self.chunks, **fields)
        self.socket.send_multipart([pack(packet), *chunk])

    def write(self, buffer: str, type_name: str, message: Any) -> None:
        value = pack(message)
        self.writes += 1
        self.send(value, transfer=self.writes, value=make(
            ValueHeader.ValueHeaderT, buffer=buffer, type=type_name, size=len(value),
            sequence=self.writes, echoS=self.robot_sent_s))

    def watch(self, buffer: str) -> Iterator[bytes]:
        self.send(subscription=make(Subscription.SubscriptionT, buffer=buffer))
        while True:
            frames = self.socket.recv_multipart()
            packet = Packet.PacketT.InitFromObj(Packet.Packet.GetRootAs(frames[0]))
            if packet.farewell or packet.refusal:
                sys.exit((packet.farewell or packet.refusal.reason).decode())
            self.robot_sent_s = packet.sentS
            self.chunks += packet.transfer != 0
            self.send()  # Acknowledges the chunk, and shows that we are alive.
            if packet.transfer != 0:
                header, value = self.unfinished.pop(packet.transfer, (packet.value, b""))
                value += b"".join(frames[1:])
                if len(value) < header.size:
                    self.unfinished[packet.transfer] = header, value
                elif header.buffer.decode() == buffer and header.sequence != 0:
                    yield value


link = Link(sys.argv[1])
pose = Pose.Pose.GetRootAs(next(link.watch("pose")))
serial = secrets.randbits(53)
link.write("annotation_command", "kelpie.msg.AnnotationCommand", make(
    AnnotationCommand.AnnotationCommandT, serial=serial, text=sys.argv[2],
    kind=AnnotationKind.AnnotationKind.add_note, points=[make(Vec2.Vec2T, x=pose.X(), y=pose.Y())]))
for answers in link.watch("annotation_answers"):
    for answer in Answers.AnswersT.InitFromObj(Answers.Answers.GetRootAs(answers)).recent:
        if answer.serial == serial:
            if answer.progress == Progress.Progress.error:
                sys.exit(answer.reason.decode())
            print(f"pinned at {pose.X():.2f}, {pose.Y():.2f}")
            sys.exit()
