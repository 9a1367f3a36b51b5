package io.leafcast.service.internal.status;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/**
 * One request to an {@link Api}. Its body is read as it comes, with no thread waiting for it, so a
 * slow client delays no other.
 */
final class ApiExchange implements Runnable {
  static final int LARGEST_BODY = 1 << 20;
  static final int MOST_AT_WORK = 512;

  /** The count of connections bounds the bodies up to this size, and {@link #BUDGET} the rest. */
  private static final int SMALL_BODY = 16 << 10;

  private static final long BUDGET = 32 << 20;
  private static final Duration TIME_FOR_A_BODY = Duration.ofSeconds(10);

  /**
   * What the requests of one server take up together: threads, and the bytes of bodies and answers.
   */
  record Load(Semaphore threads, AtomicLong bytes) {
    Load() {
      this(new Semaphore(MOST_AT_WORK), new AtomicLong());
    }
  }

  private final Api api;
  private final Load load;
  private final Request request;
  private final String path;
  private final Map<String, String> query = new HashMap<>();
  private final Response response;
  private final Callback done;
  private byte[] body = {};
  private int size;
  private long held;

  ApiExchange(Api api, Load load, Request request, Response response, Callback done) {
    this.api = api;
    this.load = load;
    this.request = request;
    this.response = response;
    this.done = done;
    path = Request.getPathInContext(request);
    Request.extractQueryParameters(request)
        .forEach(field -> field.getValues().forEach(value -> query.put(field.getName(), value)));
  }

  @Override
  public void run() {
    Page page = request.getLength() > LARGEST_BODY ? tooLarge() : null;
    while (page == null) {
      Content.Chunk chunk = request.read();
      if (chunk == null) {
        request.demand(this);
        return;
      }
      page = take(chunk);
      chunk.release();
      page = page == null && chunk.isLast() ? answer() : page;
    }
    body = new byte[0];
    hold(page.body().length);
    WebServer.write(page, response, Callback.from(() -> hold(0), done));
  }

  /** Returns a refusal, or null to go on. */
  private @Nullable Page take(Content.Chunk chunk) {
    if (Content.Chunk.isFailure(chunk)
        || System.nanoTime() - request.getHeadersNanoTime() > TIME_FOR_A_BODY.toNanos()) {
      return api.refusal(
          path,
          408,
          "the body did not come whole within %d s".formatted(TIME_FOR_A_BODY.toSeconds()));
    }
    int more = chunk.remaining();
    if (more > LARGEST_BODY - size) {
      return tooLarge();
    }
    if (size + more > body.length) {
      int room = Math.min(LARGEST_BODY, Math.max(size + more, 2 * body.length));
      if (hold(room) > (room > SMALL_BODY ? BUDGET : 3 * BUDGET)) {
        return api.refusal(path, 503, "too many large bodies are in flight; try again");
      }
      body = Arrays.copyOf(body, room);
    }
    size += chunk.get(body, size, more);
    return null;
  }

  private Page answer() {
    if (!load.threads().tryAcquire()) {
      return api.refusal(
          path,
          503,
          "%d requests are in flight already; try again, or add a server".formatted(MOST_AT_WORK));
    }
    try {
      return api.answer(
          new Api.Call(
              request.getMethod(),
              path,
              query,
              request.getHeaders()::get,
              size == body.length ? body : Arrays.copyOf(body, size),
              System.nanoTime()));
    } finally {
      load.threads().release();
    }
  }

  private Page tooLarge() {
    return api.refusal(
        path,
        413,
        "the body has more than %d bytes; send fewer events in a request".formatted(LARGEST_BODY));
  }

  /** Changes its own share of the bytes, and returns those of all requests. */
  private long hold(int bytes) {
    long change = (bytes > SMALL_BODY ? bytes : 0) - held;
    held += change;
    return load.bytes().addAndGet(change);
  }
}
