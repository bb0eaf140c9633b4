def length_of_built(count: int) -> int:
    pairs: tuple | None = None
    while count != 0:
        pairs, count = (count, pairs), count - 1
    while pairs is not None:
        pairs, count = pairs[1], count + 1
    return count


print(length_of_built(1_000_000))
