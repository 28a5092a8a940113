"""The two sexes that national tables and scenarios tell apart."""

from typing import Literal

from engine.messages import Message

Sex = Literal["female", "male"]
SEXES: tuple[Sex, ...] = ("female", "male")
PEOPLE = {"female": Message("women"), "male": Message("men")}
