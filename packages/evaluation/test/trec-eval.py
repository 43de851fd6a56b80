"""Prints tooling/fixtures/reference/trec-eval.json: random points and judgments, with trec_eval's measures."""
import json
import math
import random

import pytrec_eval

random.seed(1)
corpus, queries = ([[round(random.gauss(0, 1), 3) for _ in range(2)] for _ in range(n)] for n in (40, 12))
qrels = {
    str(q): {str(i): grade for i, grade in zip(random.sample(range(40), 2 + q), [3, 0, 1, 2] * 4)} for q in range(12)
}
run = {str(q): {str(i): -math.dist(a, b) for i, b in enumerate(corpus)} for q, a in enumerate(queries)}
ks = [1, 5, 10, 50]
names = {"recall": "recall", "hitRate": "success", "precAtK": "P", "ndcg": "ndcg_cut"}


def means(level):
    asked = {f"{name}.{','.join(map(str, ks))}" for name in names.values()} | {"map", "recip_rank"}
    scores = pytrec_eval.RelevanceEvaluator(qrels, asked, relevance_level=level).evaluate(run).values()
    mean = lambda name: sum(each[name] for each in scores) / len(scores)
    # trec_eval's NDCG takes no notice of the level.
    wanted = {ours: theirs for ours, theirs in names.items() if level == 1 or ours != "ndcg"}
    by_k = [{"k": k, **{ours: mean(f"{theirs}_{k}") for ours, theirs in wanted.items()}} for k in ks]
    return {"minGrade": level, "map": mean("map"), "mrr": mean("recip_rank"), "byK": by_k}


print(json.dumps({"corpus": corpus, "queries": queries, "qrels": qrels, "cases": [means(1), means(2)]}))
