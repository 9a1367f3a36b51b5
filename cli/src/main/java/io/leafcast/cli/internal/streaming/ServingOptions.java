package io.leafcast.cli.internal.streaming;

import io.leafcast.WrongCallException;
import io.leafcast.serve.ServeOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command that scores over HTTP is guarded, and how long a request may take. */
final class ServingOptions {
  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      defaultValue = "${env:LEAFCAST_HOST:-127.0.0.1}",
      description =
          "The address to listen on; 0.0.0.0 for all. Scoring beyond loopback needs a token."
              + " Default: 127.0.0.1.")
  String host;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      defaultValue = "${env:LEAFCAST_TIMEOUT}",
      description = "A request that takes longer gets 503. Default: 200ms.")
  @Nullable Duration timeout;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      defaultValue = "${env:LEAFCAST_TOKEN_FILE}",
      description =
          "Holds the bearer token that requests need. Default: the value of LEAFCAST_TOKEN, if"
              + " any.")
  @Nullable Path tokenFile;

  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      defaultValue = "${env:LEAFCAST_KEYSTORE}",
      description =
          "Serve TLS with this PKCS #12 file, whose password is in LEAFCAST_KEYSTORE_PASSWORD.")
  @Nullable Path keystore;

  ServeOptions on(int port) {
    ServeOptions options = ServeOptions.onPort(port).host(host);
    options = timeout == null ? options : options.timeout(timeout);
    options =
        keystore == null
            ? options
            : options.keystore(
                keystore, System.getenv().getOrDefault("LEAFCAST_KEYSTORE_PASSWORD", ""));
    String token = System.getenv().getOrDefault("LEAFCAST_TOKEN", "");
    if (tokenFile == null) {
      return token.isEmpty() ? options : options.token(token.strip());
    }
    try {
      return options.token(Files.readString(tokenFile).replace("\uFEFF", "").strip());
    } catch (IOException unreadable) {
      // The name may be the token itself, given in the wrong place.
      throw new WrongCallException(
          "the file of --token-file cannot be read as text in UTF-8; give the path of one that"
              + " holds the token");
    }
  }
}
