package io.leafcast.registry.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.WrongCallException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a registry is and how to log in. The settings have the names that Confluent's client gives
 * them, with or without the prefix {@code schema.registry.}; TLS settings need the prefix.
 */
public final class RegistrySettings {
  static final String PREFIX = "schema.registry.";

  private final List<String> urls = new ArrayList<>();
  private final Map<String, String> headers = new LinkedHashMap<>();
  private final Map<String, String> settings;

  /** {@code urls} is one address, or several with commas between. */
  public RegistrySettings(String urls, Map<String, String> settings) {
    this.settings = Map.copyOf(settings);
    String login = setting("basic.auth.user.info");
    for (String url : urls.split(",", -1)) {
      URI parsed = parse(url.strip());
      login = parsed.getUserInfo() == null ? login : parsed.getUserInfo();
      String authority = parsed.getRawAuthority();
      this.urls.add(
          parsed.getScheme()
              + "://"
              + authority.substring(authority.lastIndexOf('@') + 1)
              + parsed.getRawPath().replaceAll("/+$", ""));
    }
    String token = setting("bearer.auth.token");
    if (login != null && token != null) {
      throw new WrongCallException(
          "the registry has both a user (basic.auth.user.info, or in its URL) and a"
              + " bearer.auth.token; give one");
    }
    if (login != null) {
      header("Authorization", "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)));
    }
    header("Authorization", token == null ? null : "Bearer " + token);
    header("target-sr-cluster", setting("bearer.auth.logical.cluster"));
    header("Confluent-Identity-Pool-Id", setting("bearer.auth.identity.pool.id"));
  }

  /** The addresses, without any user and password. */
  List<String> urls() {
    return urls;
  }

  Map<String, String> headers() {
    return headers;
  }

  @Nullable String tls(String name) {
    return settings.get(PREFIX + "ssl." + name);
  }

  @Override
  public String toString() {
    return String.join(",", urls);
  }

  private @Nullable String setting(String name) {
    String value = settings.getOrDefault(PREFIX + name, settings.get(name));
    return value == null || value.isBlank() ? null : value.strip();
  }

  private void header(String name, @Nullable String value) {
    if (value != null) {
      // The HTTP client would refuse it with the secret in its message.
      if (!value.matches("[ -~]*")) {
        throw new WrongCallException("a bearer.auth setting holds a character that is not ASCII");
      }
      headers.put(name, value);
    }
  }

  private static URI parse(String url) {
    try {
      var parsed = new URI(url);
      if (parsed.getHost() != null
          && parsed.getRawQuery() == null
          && ("http".equals(parsed.getScheme()) || "https".equals(parsed.getScheme()))) {
        return parsed;
      }
    } catch (URISyntaxException unreadable) {
      // Its message repeats the URL, which may hold a password.
    }
    throw new WrongCallException(
        "--schema-registry is not a URL like http://registry:8081 or https://registry/path");
  }
}
