/** The most common of the first `count` votes. A tie goes to the class whose voter comes first. */
export function winnerOf<Vote>(voteAt: (place: number) => Vote, count: number): Vote {
  const tallies = new Map<Vote, number>();
  for (let place = 0; place < count; place++) tallies.set(voteAt(place), (tallies.get(voteAt(place)) ?? 0) + 1);
  let winner = voteAt(0);
  for (const [vote, tally] of tallies) if (tally > (tallies.get(winner) as number)) winner = vote;
  return winner;
}
