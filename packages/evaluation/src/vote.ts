/** The weight that each class gets from the first `count` voters, in the order of their first votes. */
export function tally<Vote>(
  voteAt: (place: number) => Vote,
  count: number,
  weightAt: (place: number) => number = () => 1,
): Map<Vote, number> {
  const tallies = new Map<Vote, number>();
  for (let place = 0; place < count; place++)
    tallies.set(voteAt(place), (tallies.get(voteAt(place)) ?? 0) + weightAt(place));
  return tallies;
}

/** The class with the most weight. A tie goes to the class whose voter comes first. */
export function winnerOf<Vote>(tallies: Map<Vote, number>): Vote {
  let [winner] = tallies.keys();
  for (const [vote, weight] of tallies) if (weight > (tallies.get(winner) as number)) winner = vote;
  return winner;
}
