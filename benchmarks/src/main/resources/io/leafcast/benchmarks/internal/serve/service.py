"""A usual Python service, made quick: a worker for each core, no validation and no access log.

Its arguments are LightGBM's model, the base margin and the port.
"""

import json
import math
import os
import sys

import lightgbm
import numpy
import uvicorn
from fastapi import FastAPI, Request, Response

booster = lightgbm.Booster(model_file=sys.argv[1])
base = float(sys.argv[2])
names = booster.feature_name()
app = FastAPI()


@app.get("/ready")
async def ready():
    return "ready"


@app.post("/v1/score")
async def score(request: Request):
    event = json.loads(await request.body())
    row = numpy.array([[event.get(name) for name in names]], dtype=numpy.float32)
    margin = base + booster.predict(row, raw_score=True, num_threads=1)[0]
    answer = {"probability": 1 / (1 + math.exp(-margin))}
    return Response(json.dumps(answer), media_type="application/json")


if __name__ == "__main__":
    uvicorn.run(
        "service:app",
        app_dir=os.path.dirname(__file__),
        port=int(sys.argv[3]),
        workers=len(os.sched_getaffinity(0)),
        log_level="error",
        timeout_keep_alive=300,
    )
