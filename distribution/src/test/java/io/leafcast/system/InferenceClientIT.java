package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.examples.PipelineExample;
import io.leafcast.serve.ScoreServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * NVIDIA's client of the Open Inference Protocol, and a validator of OpenAPI, against a real
 * server.
 */
@Tag("slow")
@Timeout(300)
class InferenceClientIT extends Serving {
  private static final String SCRIPT =
"""
import json, sys, urllib.request
import numpy as np
import tritonclient.http as triton
from openapi_spec_validator import validate
from tritonclient.utils import InferenceServerException, np_to_triton_dtype

address, name, token = sys.argv[1:]
auth = {"Authorization": "Bearer " + token}
validate(json.load(urllib.request.urlopen(urllib.request.Request(address + "/openapi.json", headers=auth))))
client = triton.InferenceServerClient(address.removeprefix("http://"))
assert client.is_server_live() and client.is_server_ready()
assert client.is_model_ready(name, "1", auth) and not client.is_model_ready(name, "2", auth)
assert client.get_server_metadata(auth)["name"] == "leafcast"
assert "n0" in [each["name"] for each in client.get_model_metadata(name, "", auth)["inputs"]]

def inputs(binary, **columns):
    return [triton.InferInput(column, list(data.shape), np_to_triton_dtype(data.dtype))
            .set_data_from_numpy(data, binary) for column, data in columns.items()]

columns = dict(n0=np.array([0.25, np.nan]), n1=np.array([0.1, 2], np.float32),
               n2=np.array([[-3], [4]], np.int16), c0=np.array(["v1", "größer"], object))
for binary in True, False:
    wanted = [triton.InferRequestedOutput(each, binary) for each in ("score", "leaves", "probability")]
    result = client.infer(name, inputs(binary, **columns), outputs=wanted, headers={**auth})
    for row, text in enumerate(result.as_numpy("score")):
        score = json.loads(text)
        assert score["leaves"] == result.as_numpy("leaves")[row].tolist()
        assert score["probability"] == result.as_numpy("probability")[row]
        print(json.dumps(score))
usual = client.infer(name, inputs(True, **columns), parameters={"log": False}, headers={**auth})
assert usual.as_numpy("prediction").shape == (2,)
try:
    client.infer(name, inputs(True, n0=np.array(["1", "many"], object)), headers={**auth})
    sys.exit("a bad row was scored")
except InferenceServerException as refused:
    assert refused.status() == "400" and "row 1: wrong-kind" in refused.message(), refused
""";

  @Test
  void tritonsClientGetsTheScoresOfTheLogInBinaryAndInJson() throws Exception {
    String python = System.getenv().getOrDefault("TRITON_PYTHON", "python3");
    Child.needs(site.folder, python, "-c", "import tritonclient.http, openapi_spec_validator");
    site.publish();
    String token = "a-token-for-this-test";
    ScoreServer server = PipelineExample.serve(site.name, site.cluster.settings(), token);
    started.add(server);
    var client = new ScoreClient(server.address()).awaitReady();
    Path script = Files.writeString(site.folder.resolve("client.py"), SCRIPT);
    List<JsonNode> scores =
        Commands.jsonLines(
            Child.of(site.folder, python, script, client.address(), site.name, token).succeed());
    assertThat(scores).hasSize(4);
    assertTheLogHolds(scores);
    assertThat(site.read(site.topics.events()))
        .map(event -> new String(event.value(), UTF_8))
        .contains(
            "{\"n0\":0.25,\"n1\":0.1,\"n2\":-3,\"c0\":\"v1\"}",
            "{\"n0\":null,\"n1\":2.0,\"n2\":4,\"c0\":\"größer\"}");
  }
}
