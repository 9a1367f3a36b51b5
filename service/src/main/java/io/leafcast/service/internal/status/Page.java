package io.leafcast.service.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;

/** The answer to a request. */
public record Page(int status, String type, byte[] body, Map<String, String> headers) {
  public static final String JSON = "application/json";

  public Page(int status, String type, byte[] body) {
    this(status, type, body, Map.of());
  }

  public static Page json(Object json) {
    return new Page(200, JSON, json.toString().getBytes(UTF_8));
  }

  public static Page text(int status, String text) {
    return new Page(status, "text/plain; charset=utf-8", (text + "\n").getBytes(UTF_8));
  }

  public Page with(String header, String value) {
    var all = new HashMap<>(headers);
    all.put(header, value);
    return new Page(status, type, body, all);
  }
}
