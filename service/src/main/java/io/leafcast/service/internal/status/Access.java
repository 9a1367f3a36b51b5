package io.leafcast.service.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Objects;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.jspecify.annotations.Nullable;

/** Decides whom a server answers. */
final class Access {
  private static final Pattern LOCAL =
      Pattern.compile("(?i)(localhost|[\\d.]+|\\[[\\da-f:]+])(:\\d+)?");

  /** Why a request is not answered. */
  record Denial(int status, String reason) {}

  /** What a path gives to whoever asks. */
  enum Exposure {
    HEALTH,
    READS,
    WRITES
  }

  private final boolean isLoopback;
  private final byte @Nullable [] tokenHash;

  Access(boolean isLoopback, @Nullable String token) {
    this.isLoopback = isLoopback;
    tokenHash = token == null ? null : hash(token);
  }

  @Nullable Denial denial(HttpFields headers, Exposure exposure) {
    if (tokenHash != null && MessageDigest.isEqual(tokenHash, hash(tokenOf(headers, exposure)))) {
      return null;
    }
    if (tokenHash != null && exposure != Exposure.HEALTH) {
      return new Denial(
          401,
          exposure == Exposure.WRITES
              ? "the token is missing or wrong; send the header Authorization: Bearer TOKEN"
              : "this page needs the token; give it as the password, with any user name");
    }
    // This guards against DNS rebinding: another site's page could otherwise come in through a host
    // name that it points at loopback.
    String host = Objects.requireNonNullElse(headers.get(HttpHeader.HOST), "localhost");
    if (isLoopback && !LOCAL.matcher(host).matches()) {
      return new Denial(
          403,
          "this server listens on loopback, and answers only to localhost or an address; start it"
              + " with --host");
    }
    if (exposure != Exposure.WRITES) {
      return null;
    }
    if (!isLoopback) {
      return new Denial(
          403,
          "this server listens beyond loopback, so it scores only once it is started with a token");
    }
    String origin = headers.get(HttpHeader.ORIGIN);
    return origin == null || origin.endsWith("://" + host)
        ? null
        : new Denial(403, "a page of another site may not call this server");
  }

  /**
   * A browser sends a password on by itself, whoever's page asks, so that opens only what is read.
   */
  private static String tokenOf(HttpFields headers, Exposure exposure) {
    String[] words =
        Objects.requireNonNullElse(headers.get(HttpHeader.AUTHORIZATION), "").split(" +", 2);
    if (words.length == 2 && words[0].equalsIgnoreCase("Bearer")) {
      return words[1];
    }
    if (words.length < 2 || !words[0].equalsIgnoreCase("Basic") || exposure == Exposure.WRITES) {
      return "";
    }
    try {
      String login = new String(Base64.getDecoder().decode(words[1]), UTF_8);
      return login.substring(login.indexOf(':') + 1);
    } catch (IllegalArgumentException malformed) {
      return "";
    }
  }

  /** Hashes have one length, so the time to compare them tells nothing of the token. */
  private static byte[] hash(String token) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
