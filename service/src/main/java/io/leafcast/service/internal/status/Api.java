package io.leafcast.service.internal.status;

import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Routes that take a body and may write. The server guards them, and bounds what they are given.
 */
public interface Api {
  /**
   * A request that has been read whole.
   *
   * @param query of the values of a name, the last stands
   * @param startNanos when its last byte came
   */
  record Call(
      String method,
      String path,
      Map<String, String> query,
      Function<String, @Nullable String> headers,
      byte[] body,
      long startNanos) {}

  boolean has(String path);

  /** Whether a path only tells of health, so that a probe needs no token for it. */
  boolean isProbe(String path);

  /** It may block. */
  Page answer(Call call);

  /** The answer to a request that the server has not passed on. */
  Page refusal(String path, int status, String reason);

  /** Takes a way to POST a body to a path and query through the server, with no socket. */
  void warmUpBy(BiConsumer<String, byte[]> post);
}
