declare module 'jstat' {
  const jStat: { studentt: { inv(probability: number, df: number): number } };
  export default jStat;
}
