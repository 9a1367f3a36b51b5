package io.leafcast.serve;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.service.internal.status.Listening;
import java.nio.file.Path;
import java.time.Duration;

/** Where scores are served, and to whom. It is immutable; each method returns a changed copy. */
public final class ServeOptions {
  private static final Duration USUAL_TIMEOUT = Duration.ofMillis(200);
  private static final Duration LONGEST_TIMEOUT = Duration.ofSeconds(10);

  private final Listening listening;
  private final Duration timeout;

  private ServeOptions(Listening listening, Duration timeout) {
    this.listening = listening;
    this.timeout = timeout;
  }

  /** Returns options for this port of loopback, or with 0 for any, and a timeout of 200 ms. */
  public static ServeOptions onPort(int port) {
    return new ServeOptions(new Listening("127.0.0.1", port), USUAL_TIMEOUT);
  }

  /** Listens on this address. Any but loopback needs a {@link #token}. */
  public ServeOptions host(String address) {
    return new ServeOptions(
        new Listening(
            requireNonNull(address, "address"),
            listening.port(),
            listening.token(),
            listening.keystore()),
        timeout);
  }

  /**
   * Answers only requests that bear this token, apart from those for health and metrics.
   *
   * @throws io.leafcast.LeafcastException unless it is one word of 16 to 1,000 ASCII characters
   */
  public ServeOptions token(String token) {
    return new ServeOptions(
        new Listening(
            listening.host(),
            listening.port(),
            requireNonNull(token, "token"),
            listening.keystore()),
        timeout);
  }

  /** Serves TLS, with the key and the certificate of a file in PKCS #12 or JKS. */
  public ServeOptions keystore(Path file, String password) {
    var keystore =
        new Listening.Keystore(requireNonNull(file, "file"), requireNonNull(password, "password"));
    return new ServeOptions(
        new Listening(listening.host(), listening.port(), listening.token(), keystore), timeout);
  }

  /**
   * Answers 503 where a score takes longer than this.
   *
   * @throws io.leafcast.LeafcastException unless it is from 1 ms to 10 s
   */
  public ServeOptions timeout(Duration time) {
    if (time.toMillis() < 1 || time.compareTo(LONGEST_TIMEOUT) > 0) {
      throw new WrongCallException("the timeout must be from 1ms to 10s");
    }
    return new ServeOptions(listening, time);
  }

  /** Returns how long a request may take. */
  public Duration timeout() {
    return timeout;
  }

  /** This is for Leafcast's own modules, and may change. */
  public Listening listening() {
    return listening;
  }
}
