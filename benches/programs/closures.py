from typing import Callable


def adder(k: int) -> Callable[[int], int]:
    return lambda x: x + k


def twice(f: Callable[[int], int]) -> Callable[[int], int]:
    return lambda x: f(f(x))


def go() -> int:
    i = 0
    while i < 2_000_000:
        i = twice(adder(1))(i)
    return i


print(go())
