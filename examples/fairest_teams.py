"""Split a class into teams of equal size whose strengths are as close as can be. Made-up data."""

import numpy as np

import graywalk as gw

STRENGTHS = np.random.default_rng(3).integers(400, 1000, 16)
TEAMS = 4


def gap(team_of, strengths, teams):
    """Between the strongest team and the weakest. The row has each pupil's team."""
    least, most = strengths.sum(), 0
    for team in range(teams):
        total = 0
        for pupil in range(len(team_of)):
            total += strengths[pupil] * (team_of[pupil] == team)
        least, most = min(least, total), max(most, total)
    return most - least


def fairest(strengths=STRENGTHS, teams=TEAMS):
    """The least gap, and teams that have it. Pupils are numbered from 1."""
    splits = gw.set_partitions(len(strengths), sizes=[len(strengths) // teams] * teams)
    return gw.minimum(splits, gap, args=(strengths, teams))


if __name__ == "__main__":
    least, teams = fairest()
    for team in teams:
        print(f"pupils {team}: strength {sum(STRENGTHS[pupil - 1] for pupil in team)}")
    print(f"No split has a gap below {least}.")
