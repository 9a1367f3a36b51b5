package io.leafcast.service.internal.status;

import io.leafcast.WrongCallException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a server listens, and whom it answers.
 *
 * @param token what a request must bear, unless it only asks for health or metrics
 * @param keystore the key and certificate for TLS; null for plain HTTP
 */
public record Listening(
    String host, int port, @Nullable String token, @Nullable Keystore keystore) {
  /** A file in PKCS #12 or JKS. */
  public record Keystore(Path file, String password) {
    @Override
    public String toString() {
      return file.toString();
    }
  }

  public Listening {
    if (token != null && !token.matches("[!-~]{16,1000}")) {
      throw new WrongCallException(
          "the token must be one word of 16 to 1,000 ASCII characters; make one with: openssl rand"
              + " -hex 16");
    }
  }

  public Listening(String host, int port) {
    this(host, port, null, null);
  }

  /** Whether other machines could reach it, and would need no token. */
  public boolean isOpenToAll() {
    InetAddress address = new InetSocketAddress(host, 0).getAddress();
    return token == null && address != null && !address.isLoopbackAddress();
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
