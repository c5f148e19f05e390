"""Encodings of arithmetic and of other circuits."""

from __future__ import annotations

import itertools
import random

from bench.families.encoder import Clauses, Encoder


def factoring(_: random.Random, number: int) -> Clauses:
    encoder, bits = Encoder(), (number.bit_length() + 1) // 2
    columns: Clauses = [[] for _ in range(2 * bits)]
    for i, j in itertools.product(range(bits), repeat=2):
        columns[i + j].append(
            encoder.gate(lambda count: count == 2, encoder.variable("p", i), encoder.variable("q", j))
        )
    encoder.sum_equals(columns, number)
    return encoder.clauses


def subset_sum(source: random.Random, n: int) -> Clauses:
    """Of n numbers of n bits, half of which give the sum."""
    encoder, numbers = Encoder(), [source.getrandbits(n) for _ in range(n)]
    columns = [[encoder.variable(number) for number in numbers if number >> place & 1] for place in range(n)]
    encoder.sum_equals(columns, sum(source.sample(numbers, n // 2)))
    return encoder.clauses


def noisy_parity(source: random.Random, bits: int, samples: int, errors: int) -> Clauses:
    """A secret must explain all but a few of the parities of random subsets of its bits."""
    encoder, secret = Encoder(), [source.random() < 0.5 for _ in range(bits)]
    is_wrong = [encoder.variable() for _ in range(samples)]
    for sample, parity in enumerate(is_wrong):
        subset = [bit for bit in range(bits) if source.random() < 0.5]
        for bit in subset:
            parity = encoder.gate(lambda count: count == 1, parity, encoder.variable(bit))
        encoder.add(parity if (sum(secret[bit] for bit in subset) + (sample < errors)) % 2 else -parity)
    encoder.at_most(errors, is_wrong)
    return encoder.clauses


def life_predecessor(source: random.Random, side: int) -> Clauses:
    """A board whose next generation in Conway's game is a random one."""
    encoder = Encoder()
    for row, column in itertools.product(range(side), repeat=2):
        block = [encoder.variable(row + down, column + right) for down in range(3) for right in range(3)]
        centre, lives = block.pop(4), source.random() < 0.4
        for count in (1, 2, 4) if lives else (2, 3):
            for chosen in itertools.combinations(block, count):
                dead, alive = [cell for cell in block if cell not in chosen], [-cell for cell in chosen]
                # A cell that lives had two neighbours and itself, or three. One that does not had neither.
                forbidden = {1: dead, 2: [*alive, *dead, centre if lives else -centre], 3: [*alive, *dead], 4: alive}
                encoder.add(*forbidden[count])
    return encoder.clauses


def _low_product(encoder: Encoder, bits: int, first: str, second: str) -> list[int]:
    total = [encoder.constant(False)] * bits
    for shift in range(bits):
        carry = encoder.constant(False)
        for place in range(shift, bits):
            factors = encoder.variable(first, shift), encoder.variable(second, place - shift)
            inputs = total[place], carry, encoder.gate(lambda count: count == 2, *factors)
            total[place] = encoder.gate(lambda count: count % 2 == 1, *inputs)
            carry = encoder.gate(lambda count: count >= 2, *inputs)
    return total


def product_bit(_: random.Random, bits: int, place: int) -> Clauses:
    """One bit of a times b is 1."""
    encoder = Encoder()
    encoder.add(_low_product(encoder, bits, "a", "b")[place])
    return encoder.clauses


def commuting_product(_: random.Random, bits: int) -> Clauses:
    """The low bits of a times b differ from those of b times a."""
    encoder = Encoder()
    pairs = zip(_low_product(encoder, bits, "a", "b"), _low_product(encoder, bits, "b", "a"), strict=True)
    encoder.add(*[encoder.gate(lambda count: count == 1, *pair) for pair in pairs])
    return encoder.clauses


def shift_register(source: random.Random, bits: int) -> Clauses:
    """Asks for the start of a register with nonlinear feedback, given a nonlinear function of each later state."""
    encoder = Encoder()
    cells, values = [encoder.variable() for _ in range(bits)], [source.random() < 0.5 for _ in range(bits)]
    one, other, third, plain, *voters = source.sample(range(1, bits), 7)
    for step in range(2 * bits):
        both = encoder.gate(lambda count: count == 2, cells[step + one], cells[step + other])
        cells.append(encoder.gate(lambda count: count % 2 == 1, cells[step], cells[step + third], both))
        values.append(values[step] ^ values[step + third] ^ (values[step + one] and values[step + other]))
        majority = encoder.gate(lambda count: count >= 2, *(cells[step + tap] for tap in voters))
        output = encoder.gate(lambda count: count % 2 == 1, majority, cells[step], cells[step + plain])
        is_true = (sum(values[step + tap] for tap in voters) >= 2) ^ values[step] ^ values[step + plain]
        encoder.add(output if is_true else -output)
    return encoder.clauses


def sorting_network(_: random.Random, wires: int, comparators: int) -> Clauses:
    """The comparators must sort every input of bits."""
    encoder, pairs = Encoder(), list(itertools.combinations(range(wires), 2))
    for step in range(comparators):
        encoder.exactly_one(encoder.variable(step, pair) for pair in pairs)
    for given in itertools.product((False, True), repeat=wires):
        inner = [[encoder.variable() for _ in given] for _ in range(comparators - 1)]
        states = [list(map(encoder.constant, given)), *inner, list(map(encoder.constant, sorted(given)))]
        for (step, (old, new)), pair in itertools.product(enumerate(itertools.pairwise(states)), pairs):
            unused, (low, high) = -encoder.variable(step, pair), pair
            # A 1 need only be carried forward: the sorted output has no room for one too many.
            encoder.add(unused, -old[low], -old[high], new[low])
            encoder.add(unused, -old[low], new[high])
            encoder.clauses += [[unused, -old[wire], new[wire]] for wire in range(wires) if wire != low]
    return encoder.clauses
