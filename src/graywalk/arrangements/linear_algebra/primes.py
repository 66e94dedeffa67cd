"""The primes for exact minors, and what the kernel needs to know of each."""

from functools import cache
from itertools import count as count_from
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

PRIME_BITS = 61
WORD = 1 << 64
_WITNESSES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # enough for any number below 2^64


def _is_prime(odd: int) -> bool:
    """The Miller-Rabin test."""
    if any(odd % small == 0 for small in _WITNESSES):
        return False
    twos = ((odd - 1) & (1 - odd)).bit_length() - 1
    for witness in _WITNESSES:
        power = pow(witness, odd >> twos, odd)
        if power != 1 and all(pow(power, 1 << k, odd) != odd - 1 for k in range(twos)):
            return False
    return True


@cache
def moduli(count: int) -> tuple[list[int], NDArray[Any], NDArray[Any]]:
    """The first primes past 2^61, then `moduli` and `radix_inverses` as `Minors` takes them."""
    primes = list(islice(filter(_is_prime, count_from(2**PRIME_BITS + 1, 2)), count))
    return primes, *moduli_of(primes)


def moduli_of(primes: list[int]) -> tuple[NDArray[Any], NDArray[Any]]:
    count = len(primes)
    constants = [(prime, pow(prime, -1, WORD), WORD % prime) for prime in primes]
    inverses = np.zeros((count, count), np.ulonglong)
    for k, prime in enumerate(primes):
        inverses[k, :k] = [pow(earlier, -1, prime) * WORD % prime for earlier in primes[:k]]
    return np.array(constants, np.ulonglong).reshape(count, 3), inverses
