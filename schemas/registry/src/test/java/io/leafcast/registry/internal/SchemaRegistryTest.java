package io.leafcast.registry.internal;

import static io.leafcast.registry.internal.ScriptedRegistry.schema;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.leafcast.LeafcastException;
import io.leafcast.registry.internal.ScriptedRegistry.Reply;
import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.schemas.internal.wire.WriterSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.avro.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class SchemaRegistryTest {
  private static final SchemaId ONE = new SchemaId.Serial(1);
  private static final WriterSchema LONG = new WriterSchema.Avro(Schema.create(Schema.Type.LONG));

  private ScriptedRegistry server;

  @BeforeEach
  void start() throws IOException {
    server = new ScriptedRegistry(null);
    server.replies.put("/schemas/ids/1", schema("'long'"));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private static SchemaRegistry client(
      String url, Map<String, String> settings, Duration patience) {
    return new SchemaRegistry(
        new RegistrySettings(url, settings), Duration.ofSeconds(30), patience);
  }

  private SchemaRegistry retryingForever() {
    return client(server.url(), Map.of(), null);
  }

  private SchemaRegistry impatient() {
    return client(server.url(), Map.of(), Duration.ZERO);
  }

  private static FutureTask<WriterSchema> findLater(SchemaRegistry registry) {
    var found = new FutureTask<>(() -> registry.find(ONE, "t"));
    new Thread(found).start();
    return found;
  }

  static Stream<Reply> outages() {
    return Stream.of(
        new Reply(500, "{\"error_code\":50001,\"message\":\"store\"}"),
        new Reply(404, "<html>nginx</html>"),
        new Reply(429, " "),
        new Reply(200, "<html>sign in</html>"),
        ScriptedRegistry.NEVER);
  }

  @ParameterizedTest
  @MethodSource("outages")
  void waitsOutWhatIsNoDefiniteAnswer(Reply outage) throws Exception {
    server.replies.put("/schemas/ids/1", outage);
    var settings = new RegistrySettings(server.url(), Map.of());
    FutureTask<WriterSchema> found =
        findLater(new SchemaRegistry(settings, Duration.ofSeconds(2), null));
    await().atMost(Duration.ofMinutes(1)).until(() -> server.requests.size() >= 2);
    assertThat(found).isNotDone();

    server.replies.put("/schemas/ids/1", schema("'long'"));

    assertThat(found.get()).isEqualTo(LONG);
  }

  @Test
  void closingEndsAWait() {
    server.replies.put("/schemas/ids/1", new Reply(503, " "));
    SchemaRegistry registry = retryingForever();
    FutureTask<WriterSchema> found = findLater(registry);

    registry.close();

    assertThatThrownBy(found::get).hasCauseInstanceOf(InterruptedException.class);
  }

  @Test
  void aSchemaThatCannotBeUsedIsAskedForOnce() throws InterruptedException {
    server.replies.put("/schemas/ids/1", schema("'no such type'"));
    SchemaRegistry registry = impatient();
    for (int event = 0; event < 50; event++) {
      assertThat(registry.find(ONE, "t")).isInstanceOf(WriterSchema.Unusable.class);
    }
    assertThat(server.requests).hasSize(1);
  }

  @Test
  void aMissingSchemaIsDefiniteButNotRemembered() throws InterruptedException {
    SchemaRegistry registry = impatient();
    var two = new SchemaId.Serial(2);
    assertThat(registry.find(two, "t")).isInstanceOf(WriterSchema.Unusable.class);

    server.replies.put("/schemas/ids/2", schema("'long'"));

    assertThat(registry.find(two, "t")).isEqualTo(LONG);
  }

  @Test
  void waitsForANodeThatLacksTheIdOrAReference() throws InterruptedException {
    Reply referring = schema("{'type':'array','items':'F'}", "F");
    server.next.addAll(
        List.of(server.otherwise, server.otherwise, server.otherwise, referring, server.otherwise));
    server.replies.put("/schemas/ids/1", referring);
    server.replies.put(
        "/subjects/F%2Fs/versions/1", schema("{'type':'fixed','name':'F','size':1}"));

    assertThat(retryingForever().find(ONE, "t")).isInstanceOf(WriterSchema.Avro.class);
  }

  @Test
  void manyUnknownIdsShareOneWait() throws InterruptedException {
    SchemaRegistry registry = client(server.url(), Map.of(), Duration.ofSeconds(2));
    registry.find(new SchemaId.Serial(100), "t");
    int forTheFirst = server.requests.size();
    for (int id = 101; id <= 120; id++) {
      assertThat(registry.find(new SchemaId.Serial(id), "t"))
          .isInstanceOf(WriterSchema.Unusable.class);
    }

    // A try is two requests, and the budget regains a few tries while the test runs.
    assertThat(forTheFirst).isGreaterThan(2);
    assertThat(server.requests.size() - forTheFirst).isBetween(40, 56);
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 403})
  void aRefusalIsRetriedAndThenFatal(int status) throws InterruptedException {
    var refusal = new Reply(status, " ");
    server.next.addAll(List.of(refusal, refusal));
    assertThat(retryingForever().find(ONE, "t")).isEqualTo(LONG);

    server.replies.put("/schemas/ids/1", refusal);

    assertThatThrownBy(() -> retryingForever().find(ONE, "t"))
        .isInstanceOf(LeafcastException.class)
        .hasMessageContainingAll(
            "refused /schemas/ids/1", "HTTP " + status, "rights in the registry");
  }

  @Test
  void anIdIsLookedUpAndKeptForEachTopic() throws InterruptedException {
    server.replies.put("/schemas/ids/1?subject=other-value", schema("'int'"));
    SchemaRegistry registry = retryingForever();

    for (int round = 0; round < 2; round++) {
      assertThat(registry.find(ONE, "t")).isEqualTo(LONG);
      assertThat(registry.find(ONE, "other"))
          .isEqualTo(new WriterSchema.Avro(Schema.create(Schema.Type.INT)));
    }
    assertThat(server.requests).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {403, 404})
  void anIdThatTheSubjectDoesNotGiveIsLookedUpPlainly(int status) throws InterruptedException {
    server.replies.put(
        "/schemas/ids/1?subject=t-value", new Reply(status, server.otherwise.body()));

    assertThat(impatient().find(ONE, "t")).isEqualTo(LONG);
    assertThat(server.requests).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void referencesResolveInTheContextOfTheirSchema(boolean entryNamesItsSubject)
      throws InterruptedException {
    String subject = "{\"subject\":\":.eu:t-value\"";
    String entry = schema("{'type':'array','items':'A'}", "A").body();
    if (entryNamesItsSubject) {
      entry = subject + "," + entry.substring(1);
    } else {
      server.replies.put(
          "/schemas/ids/1/versions?subject=t-value", new Reply(200, "[" + subject + "}]"));
    }
    server.replies.put("/schemas/ids/1", new Reply(200, entry));
    server.replies.put(
        "/subjects/%3A.eu%3AA%2Fs/versions/1",
        schema("{'type':'record','name':'A','fields':[{'name':'b','type':'B'}]}", ":.us:B"));
    server.replies.put(
        "/subjects/%3A.us%3AB%2Fs/versions/1",
        schema("{'type':'record','name':'B','fields':[{'name':'c','type':'C'}]}", "C"));
    server.replies.put(
        "/subjects/%3A.us%3AC%2Fs/versions/1", schema("{'type':'fixed','name':'C','size':3}"));

    assertThat(impatient().find(ONE, "t"))
        .isInstanceOf(WriterSchema.Avro.class)
        .asString()
        .contains("\"size\":3");
  }

  @Test
  void anUnusableRegistryInTheKafkaSettingsFailsOnlyWhenItIsNeeded() {
    SchemaRegistry registry =
        SchemaRegistry.retryingForever(
            RegistrySettings.inKafkaSettings(Map.of("schema.registry.url", "mock://test")));

    assertThatThrownBy(() -> registry.find(ONE, "t"))
        .hasMessageStartingWith("schema.registry.url is not a URL");
  }

  @Test
  void aHostWithAnUnderscoreKeepsItsLoginButCannotHaveTls() {
    var settings = new RegistrySettings("http://ann:s3cr%65t@schema_registry:8081/", Map.of());

    assertThat(settings).hasToString("http://schema_registry:8081");
    assertThat(settings.authorization()).isEqualTo("Basic YW5uOnMzY3JldA==");
    assertThatThrownBy(() -> new RegistrySettings("https://schema_registry", Map.of()))
        .hasMessageContaining("underscore");
  }

  @Test
  void keepsOnlyTheRecentSchemas() throws InterruptedException {
    server.otherwise = schema("'long'");
    SchemaRegistry registry = retryingForever();
    var two = new SchemaId.Serial(2);
    for (int id = 1; id <= SchemaRegistry.SCHEMAS_KEPT + 2; id++) {
      registry.find(new SchemaId.Serial(id), "t");
      registry.find(ONE, "t");
    }
    registry.find(two, "t");

    assertThat(server.requests)
        .containsOnlyOnce("/schemas/ids/1")
        .last()
        .isEqualTo("/schemas/ids/2");
  }

  @Test
  void readsASchemaThatTwoReferencesShareOnce() throws InterruptedException {
    String holder = "{'type':'record','name':'%s','fields':[{'name':'c','type':'C'}]}";
    server.replies.put(
        "/schemas/ids/1",
        schema(
            "{'type':'record','name':'R','fields':[{'name':'a','type':'A'},{'name':'b','type':'B'}]}",
            "A",
            "B"));
    server.replies.put("/subjects/A%2Fs/versions/1", schema(holder.formatted("A"), "C"));
    server.replies.put("/subjects/B%2Fs/versions/1", schema(holder.formatted("B"), "C"));
    server.replies.put(
        "/subjects/C%2Fs/versions/1",
        schema("{'type':'record','name':'C','fields':[{'name':'n','type':'int'}]}"));

    Schema found = ((WriterSchema.Avro) retryingForever().find(ONE, "t")).schema();

    assertThat(new AvroEvent(found, new byte[] {2, 4}, 0).fields().values())
        .hasToString("{a.c.n=1, b.c.n=2}");
    assertThat(server.requests)
        .containsExactly(
            "/schemas/ids/1",
            "/schemas/ids/1/versions",
            "/subjects/A%2Fs/versions/1",
            "/subjects/C%2Fs/versions/1",
            "/subjects/B%2Fs/versions/1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'type':'record'}", "{", "{'type':'array','items':'Nowhere'}"})
  void aSchemaThatDoesNotParseIsDefinite(String text) throws InterruptedException {
    server.replies.put("/schemas/ids/1", schema(text));

    assertThat(retryingForever().find(ONE, "t")).asString().contains("cannot be used");
  }

  @Test
  void findsAGuidOrTellsThatTheRegistryHasNone() throws InterruptedException {
    var known = new UUID(1, 2);
    var unknown = new UUID(3, 4);
    server.replies.put("/schemas/guids/" + known, schema("'long'"));
    server.replies.put("/schemas/guids/" + unknown, new Reply(404, "no such route"));

    assertThat(retryingForever().find(new SchemaId.Guid(known), "t")).isEqualTo(LONG);
    assertThat(impatient().find(new SchemaId.Guid(unknown), "t"))
        .isInstanceOf(WriterSchema.Unusable.class);
  }

  @Test
  void goesOnToTheNextAddress() throws Exception {
    try (var down = new ScriptedRegistry(null)) {
      down.otherwise = new Reply(503, " ");

      assertThat(client(down.url() + "," + server.url() + "/", Map.of(), null).find(ONE, "t"))
          .isEqualTo(LONG);
    }
  }

  @Test
  void logsInAndKeepsSecretsOutOfItsMessages() throws InterruptedException {
    client(server.url(), Map.of("basic.auth.user.info", "ann:s3cret"), null).find(ONE, "t");
    client(server.url(), Map.of("schema.registry.bearer.auth.token", "s3cret"), null)
        .find(ONE, "t");
    server.replies.put("/schemas/ids/1", new Reply(401, "{\"message\":\"bad s3cret\"}"));
    String withPassword = server.url().replace("//", "//ann:s3cret@");

    assertThatThrownBy(() -> client(withPassword, Map.of(), Duration.ZERO).find(ONE, "t"))
        .hasMessageContaining("check basic.auth.user.info")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(() -> new RegistrySettings("ann:s3cret@ x", Map.of()))
        .hasMessageNotContaining("s3cret");
    assertThat(server.logins)
        .containsExactly("Basic YW5uOnMzY3JldA==", "Bearer s3cret", "Basic YW5uOnMzY3JldA==");
  }

  @Test
  void usesASchemaThatOthersRegisteredOrSaysWhyNot() throws InterruptedException {
    server.replies.put(
        "/subjects/s-value/versions", new Reply(409, "{\"message\":\"incompatible\"}"));
    assertThatThrownBy(() -> retryingForever().register("s", AvroScoreWriter.schema()))
        .hasMessageContaining("under s-value (HTTP 409: incompatible); use another topic");

    server.replies.put("/subjects/s-value", new Reply(200, "{\"id\":9}"));

    assertThat(retryingForever().register("s", AvroScoreWriter.schema()).id()).isEqualTo(9);
  }

  @Test
  void trustsOnlyTheCertificatesItIsGiven(@TempDir Path folder) throws Exception {
    Path store = folder.resolve("registry.p12");
    try (var secure = new ScriptedRegistry(selfSigned(store))) {
      secure.otherwise = schema("'long'");
      Map<String, String> trust =
          Map.of(
              "schema.registry.ssl.truststore.location",
              store.toString(),
              "schema.registry.ssl.truststore.password",
              "changeit");

      assertThat(client(secure.url(), trust, null).find(ONE, "t")).isEqualTo(LONG);
      assertThatThrownBy(() -> client(secure.url(), Map.of(), Duration.ZERO).find(ONE, "t"))
          .hasMessageContaining("TLS failed");

      secure.replies.put("/token", new Reply(200, "{\"access_token\":\"t\"}"));
      var oauth = new HashMap<>(trust);
      oauth.putAll(OAuthTest.settings(secure));
      assertThat(client(server.url(), oauth, Duration.ZERO).find(ONE, "t")).isEqualTo(LONG);
    }
  }

  private static SSLContext selfSigned(Path file) throws Exception {
    var command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/keytool", "-keystore", file.toString()));
    command.addAll(
        List.of(
            "-genkeypair -keyalg EC -dname CN=registry -ext san=ip:127.0.0.1 -storepass changeit"
                .split(" ")));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(
        KeyStore.getInstance(file.toFile(), "changeit".toCharArray()), "changeit".toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }
}
