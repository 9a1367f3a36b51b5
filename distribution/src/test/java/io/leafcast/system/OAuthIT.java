package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.leafcast.broker.internal.EmbeddedBroker;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A broker that takes only signed tokens from clients, and an issuer that hands them out. */
@Tag("slow")
@Timeout(400)
class OAuthIT {
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";
  private static final String OAUTH = "org.apache.kafka.common.security.oauthbearer.";

  @TempDir Path folder;

  @Test
  void theCommandAndTheJobJarLogInWithClientCredentialsAndAModuleFromAnotherJar() throws Exception {
    RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);
    key.setKeyId("key");
    String keys =
        Files.writeString(folder.resolve("keys"), new JsonWebKeySet(key).toJson())
            .toUri()
            .toString();
    HttpServer issuer = issuer(token(key));
    String endpoint = "http://127.0.0.1:" + issuer.getAddress().getPort() + "/token";
    System.setProperty(ALLOWED_URLS, keys + "," + endpoint);
    try (var broker = EmbeddedBroker.start(folder.resolve("broker"), 0, brokerSettings(keys));
        var site = new Site(clientSettings(broker, endpoint), folder);
        var cluster = new FlinkCluster(folder, "-D" + ALLOWED_URLS + "=" + endpoint)) {
      site.publish();
      site.send(8);
      Path command = Distribution.command();
      Map<String, String> environment =
          Map.of(
              "LEAFCAST_CLASSPATH",
              jarOf(PluggedInLogin.class).toString(),
              "LEAFCAST_JAVA_OPTS",
              Child.QUICK_JVM + " -D" + ALLOWED_URLS + "=" + endpoint);
      List<String> score = Child.words(command, site.score("kafka-streams", "--until=now"));
      new Child(folder, environment, score).succeed();
      site.send(8);
      List<String> submit =
          Child.words(
              command,
              "score",
              site.flags(),
              "--engine=flink",
              "--until=now",
              "--flink-url",
              cluster.url);
      new Child(folder, environment, submit).succeed();

      assertThat(site.assertScoredOnceByTheRule()).hasSize(16);
      assertThat(cluster.logs()).contains("OAUTHBEARER").doesNotContain("s3cret");
    } finally {
      issuer.stop(0);
      System.clearProperty(ALLOWED_URLS);
    }
  }

  private static String token(RsaJsonWebKey key) throws JoseException {
    var claims = new JwtClaims();
    claims.setSubject("scorer");
    claims.setAudience("kafka");
    claims.setIssuer("test");
    claims.setIssuedAtToNow();
    claims.setExpirationTimeMinutesInTheFuture(60);
    var signed = new JsonWebSignature();
    signed.setPayload(claims.toJson());
    signed.setKey(key.getPrivateKey());
    signed.setKeyIdHeaderValue(key.getKeyId());
    signed.setAlgorithmHeaderValue("RS256");
    return signed.getCompactSerialization();
  }

  private static HttpServer issuer(String token) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    byte[] body = ("{\"access_token\":\"" + token + "\"}").getBytes(UTF_8);
    server.createContext(
        "/token",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    server.start();
    return server;
  }

  private static Map<String, String> brokerSettings(String keys) {
    String listener = "listener.name.clients.";
    return Map.of(
        "listener.security.protocol.map",
        "CLIENTS:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
        "sasl.enabled.mechanisms",
        "PLAIN,OAUTHBEARER",
        "sasl.mechanism.inter.broker.protocol",
        "PLAIN",
        listener + "plain.sasl.jaas.config",
        "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"b\""
            + " password=\"b\" user_b=\"b\";",
        listener + "oauthbearer.sasl.jaas.config",
        OAUTH + "OAuthBearerLoginModule required;",
        listener + "oauthbearer.sasl.server.callback.handler.class",
        OAUTH + "OAuthBearerValidatorCallbackHandler",
        "sasl.oauthbearer.jwks.endpoint.url",
        keys,
        "sasl.oauthbearer.expected.audience",
        "kafka",
        "sasl.oauthbearer.expected.issuer",
        "test");
  }

  private static Map<String, String> clientSettings(EmbeddedBroker broker, String endpoint) {
    return Map.of(
        "bootstrap.servers",
        broker.bootstrapServers(),
        "security.protocol",
        "SASL_PLAINTEXT",
        "sasl.mechanism",
        "OAUTHBEARER",
        "sasl.oauthbearer.token.endpoint.url",
        endpoint,
        "sasl.login.callback.handler.class",
        OAUTH + "OAuthBearerLoginCallbackHandler",
        "sasl.jaas.config",
        PluggedInLogin.class.getName() + " required clientId=\"scorer\" clientSecret=\"s3cret\";");
  }

  private Path jarOf(Class<?> type) throws IOException {
    String entry = type.getName().replace('.', '/') + ".class";
    Path jar = folder.resolve("login.jar");
    try (var out = new JarOutputStream(Files.newOutputStream(jar));
        InputStream in = type.getResourceAsStream("/" + entry)) {
      out.putNextEntry(new JarEntry(entry));
      in.transferTo(out);
    }
    return jar;
  }
}
