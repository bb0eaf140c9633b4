def count() -> int:
    i = 0
    while i < 10_000_000:
        i = i + 1
    return i


print(count())
