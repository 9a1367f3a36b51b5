package io.leafcast.scorer.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScoreContent.Part;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventScorerTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Model FIRST = new Model(RandomModels.small(1));
  private static final Model SECOND = new Model(RandomModels.small(2));
  private static final ScorerConfig PLAIN = config(flags(null, false, null), false, false, 0);
  private static final String EVENT = "{\"n0\":1.5,\"c0\":\"v1\",\"c1\":\"new\",\"id\":77}";
  private static final int LIMIT = 4000;

  private final ScorerCounts counts = new ScorerCounts();

  /** Version 1 until time 100, then version 2; before time 10, a pruned one. */
  private static ModelSelection choose(long time, boolean brokerStamped) {
    return time < 10
        ? new ModelSelection(1, 9, null, 0)
        : time < 100
            ? new ModelSelection(2, 1, FIRST, 0)
            : new ModelSelection(3, 2, SECOND, Flag.REVOKED.bit());
  }

  private static ScorerConfig config(
      SettingValues layout, boolean features, boolean oneHot, int reasons) {
    return ScorerConfig.of(Deployment.of(new Cluster(Map.of(Cluster.SERVERS, "unused")), "clicks"))
        .with(layout)
        .with(
            ScoreContent.USUAL
                .with(Part.FEATURES, features)
                .with(Part.ONE_HOT, oneHot)
                .withReasons(reasons));
  }

  private static SettingValues flags(String idField, boolean idFromKey, String root) {
    return SettingValues.NONE
        .with(PipelineSetting.ID_FIELD, idField)
        .with(PipelineSetting.ID_FROM_KEY, idFromKey ? "true" : null)
        .with(PipelineSetting.EVENT_ROOT, root);
  }

  private EventScorer scorer(ScorerConfig content) {
    var limits = new TopicLimits(true, LIMIT, LIMIT);
    return new EventScorer(
        EventScorerTest::choose,
        new EventDecoder(null),
        new JsonScoreWriter(),
        content,
        limits,
        counts);
  }

  private static IncomingEvent event(long time, String key, String value, Header... headers) {
    return new IncomingEvent(
        "clicks.events", 2, 41, time, bytes(key), bytes(value), List.of(headers));
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  private static Header header(String name, String value) {
    return new RecordHeader(name, bytes(value));
  }

  private static JsonNode json(OutgoingRecord score) throws IOException {
    assertThat(score.isDeadLetter()).isFalse();
    return JSON.readTree(score.value());
  }

  @Test
  void eachEventGetsTheAnswerOfItsOwnVersion() throws Exception {
    EventScorer scorer = scorer(PLAIN);
    Map<String, ?> fields = Map.of("n0", 1.5, "c0", "v1", "c1", "new");
    for (long time : new long[] {50, 150, 60}) {
      JsonNode score = json(scorer.score(event(time, null, EVENT)));

      Prediction expected = (time < 100 ? FIRST : SECOND).newScorer().score(fields);
      assertThat(score.get("probability").asDouble()).isEqualTo(expected.probability());
      assertThat(score.get("leaves")).isEqualTo(JSON.valueToTree(expected.leaves()));
      assertThat(score.get("eventId").asText()).isEqualTo("clicks.events-2-41");
      assertThat(score.get("eventTime").asLong()).isEqualTo(time);
      assertThat(score.get("flags")).hasSize(time < 100 ? 0 : 1);
      assertThat(score.at("/metrics/missing").asInt()).isEqualTo(4);
      assertThat(score.at("/metrics/unseen").asInt()).isOne();
    }
    assertThat(counts.summary()).isEqualTo("3 scored (1 flagged revoked), 0 dead letters");
  }

  @Test
  void anEventWithAnUnusableLabelIsScoredAndCounted() throws Exception {
    EventScorer scorer = scorer(PLAIN);
    for (String label : List.of("1", "null", "\"\"", "\"NA\"", "2", "\"maybe\"", "[1]")) {
      JsonNode score = json(scorer.score(event(50, null, "{\"n0\":1,\"label\":" + label + "}")));

      assertThat(score.has("label")).isEqualTo(label.equals("1"));
    }
    assertThat(counts.summary()).isEqualTo("7 scored, 0 dead letters, 3 with an unusable label");
  }

  @Property(tries = 20, seed = "1")
  void aBlockAcrossSwapsTrialsAndBadEventsGivesWhatEachEventGetsAlone(@ForAll long seed)
      throws Exception {
    var random = new SplittableRandom(seed);
    List<Model> models =
        LongStream.range(0, 9).mapToObj(each -> new Model(RandomModels.of(each, 12, 4))).toList();
    IntFunction<ModelSelection> version =
        number -> new ModelSelection(1, number, models.get(number % 9), 0);
    ModelSelector selector =
        (time, stamped) -> {
          int live = (int) time;
          ModelSelection canary = live % 2 == 0 ? null : version.apply(live + 1);
          ModelSelection shadow = live % 3 == 0 ? null : version.apply(live + live % 3 - 1);
          return new ModelSelection(1, live, models.get(live % 9), 0, canary, 30, shadow);
        };
    var content = config(flags("id", false, null), true, true, 2);
    var events = new ArrayList<IncomingEvent>();
    for (long time = 0;
        events.size() < 400;
        time += random.nextInt(1 + (int) (seed & 127)) == 0 ? 1 : 0) {
      var fields = new HashMap<>(RandomModels.event(random));
      fields.put(random.nextInt(30) == 0 ? "n0" : "id", "e" + events.size());
      Header[] headers =
          random.nextInt(30) == 0 ? new Header[] {header(HeaderNames.WARM_UP, "")} : new Header[0];
      String key = random.nextBoolean() ? null : "k" + random.nextInt(50);
      events.add(event(time, key, JSON.writeValueAsString(fields), headers));
    }
    Supplier<EventScorer> scorers =
        () ->
            new EventScorer(
                selector,
                new EventDecoder(null),
                new JsonScoreWriter(),
                content,
                TopicLimits.UNKNOWN,
                new ScorerCounts());
    var alone = new ArrayList<String>();
    for (IncomingEvent event : events) {
      alone.add(withoutTimes(scorers.get().score(event)));
    }
    var together = new ArrayList<String>();
    var order = new ArrayList<IncomingEvent>();

    scorers
        .get()
        .scoreAll(
            events,
            (event, result) -> {
              order.add(event);
              together.add(withoutTimes(result));
            });

    assertThat(order).isEqualTo(events);
    assertThat(together).isEqualTo(alone).anyMatch(score -> score.contains("\"probability\""));
  }

  private static String withoutTimes(OutgoingRecord result) {
    return result.isNone()
        ? "none"
        : result.isDeadLetter()
            + new String(result.value(), UTF_8).replaceAll("(Nanos|Millis)\":\\d+", "");
  }

  @Test
  void anIdIsReadFromAKeyOfTextJsonOrALongAndNeverFromANullOrARoundedNumber() throws Exception {
    EventScorer scorer = scorer(config(flags(null, true, null), false, false, 0));
    for (byte[] key : List.of(bytes("77"), bytes("\"77\""), new byte[] {0, 0, 0, 0, 0, 0, 0, 77})) {
      var event = new IncomingEvent("clicks.events", 2, 41, 50, key, bytes(EVENT), List.of());

      assertThat(json(scorer.score(event)).get("eventId").asText()).isEqualTo("77");
    }
    for (String key : List.of("null", "None", "4.11111E+15")) {
      assertThat(scorer.score(event(50, key, EVENT)).isDeadLetter()).as(key).isTrue();
    }
  }

  @Test
  void aScoreWithoutLeavesKeepsEverythingElse() throws Exception {
    var content = config(flags(null, false, null), false, true, 2);
    String whole = withoutTimes(scorer(content).score(event(50, null, EVENT)));

    assertThat(
            withoutTimes(
                scorer(content.with(content.content().with(Part.LEAVES, false)))
                    .score(event(50, null, EVENT))))
        .isNotEqualTo(whole)
        .isEqualTo(whole.replaceAll("\"leaves\":\\[[^]]*", "\"leaves\":["));
  }

  @Test
  void addsWhatIsAskedForAndTheLossOfALabelledEvent() throws Exception {
    var content = config(flags("id", false, null), true, true, 0);

    JsonNode score =
        json(
            scorer(content)
                .score(event(50, null, "{\"n0\":1,\"id\":77,\"label\":1,\"u\":{\"a\":2}}")));

    assertThat(score.get("eventId").asText()).isEqualTo("77");
    assertThat(score.get("features")).hasToString("{\"n0\":1,\"id\":77,\"label\":1,\"u.a\":2}");
    assertThat(score.get("oneHot"))
        .isEqualTo(JSON.valueToTree(FIRST.newScorer().score(Map.of("n0", 1)).oneHot()));
    assertThat(score.at("/metrics/logLoss").asDouble())
        .isCloseTo(-Math.log(score.get("probability").asDouble()), within(1e-12));
  }

  private String reason(ScorerConfig content, String value, Header... headers)
      throws InterruptedException {
    OutgoingRecord letter =
        scorer(content)
            .score(event(50, null, value == null ? null : value.replace('\'', '"'), headers));
    assertThat(letter.isDeadLetter()).isTrue();
    Header reason =
        letter.headers().stream()
            .filter(each -> each.key().equals(HeaderNames.REASON))
            .findFirst()
            .orElseThrow();
    return new String(reason.value(), UTF_8);
  }

  @Test
  void theColumnsTheIdAndTheFeaturesAreReadBelowTheRoot() throws Exception {
    var content = config(flags("id", false, "payload.after"), true, false, 0);
    String change = "{\"id\":1,\"n0\":9,\"payload\":{\"op\":\"c\",\"after\":" + EVENT + "}}";

    JsonNode score = json(scorer(content).score(event(50, null, change)));

    assertThat(score.get("eventId").asText()).isEqualTo("77");
    assertThat(score.get("features")).hasToString(EVENT);
    assertThat(score.get("probability"))
        .isEqualTo(json(scorer(PLAIN).score(event(50, null, EVENT))).get("probability"));
    assertThat(reason(content, null)).startsWith("empty").contains("tombstone");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "|{'schema':{'type':'struct'},'payload':{'n0':1}}|no-columns|--event-root payload",
        "|{'payload':{'before':{'n0':1},'after':null,'op':'d'}}|no-columns|--event-root"
            + " payload.after",
        "payload|{'payload':{'after':{'n0':1}}}|no-columns|--event-root payload.after",
        "after|{'payload':{'after':{'n0':1}}}|no-columns|--event-root payload.after",
        "|{'specversion':'1.0','data_base64':'e30='}|no-columns|--event-root data",
        "|{'n0':{'double':1.5}}|wrong-kind|--event-root .",
        "after|{'after':{'n0':'B9A='}}|wrong-kind|(schemas.enable=true)",
        "|{'n0':'B9A='}|wrong-kind|(schemas.enable=true)"
      })
  void anEnvelopeIsRefusedWithWhatItNeeds(String root, String value, String kind, String cure)
      throws Exception {
    assertThat(reason(PLAIN.with(flags(null, false, root)), value)).startsWith(kind).endsWith(cure);
  }

  @Test
  void aUsersOwnStreamIsToldOfTheRootInJavasTerms() throws Exception {
    OutgoingRecord letter =
        scorer(PLAIN).scoreAttached(event(50, null, "{\"a\":{\"b\":{\"n0\":1}}}"), null);

    assertThat(letter.headers())
        .extracting(header -> new String(header.value(), UTF_8))
        .anyMatch(text -> text.endsWith("so call withEventRoot with a.b"));
  }

  @Test
  void noRootIsSuggestedWhereNoneWouldHelp() throws Exception {
    assertThat(reason(PLAIN, "{'hello':{'world':1}}"))
        .startsWith("no-columns")
        .doesNotContain("--event-root");
  }

  @Test
  void apicuriosHeaderIsNamedOnlyWhereTheValueCannotBeRead() throws Exception {
    Header id = header("apicurio.value.globalId", "12345678");

    assertThat(reason(PLAIN, "\4hi", id))
        .startsWith("unknown-schema")
        .contains("Apicurio's header");
    assertThat(scorer(PLAIN).score(event(50, null, EVENT, id)).isDeadLetter()).isFalse();
  }

  @Test
  void aScoreKeepsTheKeyAndTheUsersHeaders() throws Exception {
    Header trace = header("trace", "t");
    Header keySchema = header("__key_schema_id", "k");
    IncomingEvent event =
        event(50, "user-1", EVENT, trace, header("leafcast.reason", "old"), keySchema);

    OutgoingRecord score = scorer(config(flags(null, true, null), false, false, 0)).score(event);

    assertThat(json(score).get("eventId").asText()).isEqualTo("user-1");
    assertThat(score.key()).isEqualTo(event.key());
    assertThat(score.headers())
        .containsExactly(
            trace, keySchema, header(HeaderNames.SETTINGS, "{\"id-from-key\":\"true\"}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "50 | | EMPTY",
        "50 | '' | EMPTY",
        "50 | {\"n0\":1 | MALFORMED",
        "50 | {\"n0\":\"x\",\"id\":1} | WRONG_KIND",
        "50 | {\"other\":1,\"id\":1} | NO_COLUMNS",
        "50 | {\"n0\":1} | NO_ID",
        "5 | {\"n0\":1,\"id\":1} | PRUNED_VERSION"
      })
  void aBadEventIsADeadLetterThatCanBeSentAgain(long time, String value, Kind kind)
      throws Exception {
    EventScorer scorer = scorer(config(flags("id", false, null), false, false, 0));
    IncomingEvent event =
        event(time, "k", value, header("trace", null), header("leafcast.offset", "1"));

    OutgoingRecord dead = scorer.score(event);

    assertThat(dead.isDeadLetter()).isTrue();
    assertThat(dead.key()).isEqualTo(event.key());
    assertThat(dead.value()).isEqualTo(event.value());
    assertThat(DeadLetter.reason(dead)).startsWith(kind.code() + ": ");
    assertThat(dead.headers())
        .filteredOn(header -> !header.key().equals(HeaderNames.REASON))
        .containsExactly(
            header("trace", null),
            header("leafcast.topic", "clicks.events"),
            header("leafcast.partition", "2"),
            header("leafcast.offset", "41"));
    assertThat(counts.deadLetters(kind)).isOne();
    assertThat(json(scorer.score(event(50, null, EVENT))).get("version").asInt()).isOne();
  }

  @Property(tries = 200, seed = "1")
  void whatComesOutAlwaysFitsItsTopic(@ForAll long seed) throws InterruptedException {
    var random = new SplittableRandom(seed);
    String value = "{\"n0\":1,\"pad\":\"" + "x".repeat(random.nextInt(2 * LIMIT)) + "\"}";
    IncomingEvent event =
        event(
            50,
            "k".repeat(random.nextInt(LIMIT)),
            value,
            header("h", "v".repeat(random.nextInt(LIMIT))));

    OutgoingRecord result = scorer(config(flags(null, false, null), true, false, 0)).score(event);

    assertThat(result.size()).isLessThanOrEqualTo(LIMIT);
    if (result.isDeadLetter() && !Arrays.equals(result.value(), event.value())) {
      assertThat(result.headers())
          .contains(
              header(HeaderNames.TRUNCATED, "" + value.length()), header(HeaderNames.OFFSET, "41"));
    }
  }

  @Test
  void aRecordWithConvertedLogicalTypesScoresAsItsValuesDo() throws Exception {
    var decimal =
        org.apache.avro.LogicalTypes.decimal(5, 2).addToSchema(SchemaBuilder.builder().bytesType());
    var schema =
        SchemaBuilder.record("R")
            .fields()
            .name("n0")
            .type(decimal)
            .noDefault()
            .optionalString("c0")
            .endRecord();
    GenericRecord record =
        new GenericRecordBuilder(schema).set("n0", new BigDecimal("1.50")).set("c0", "v1").build();
    var avro = new AvroScoreWriter(AvroScoreWriter.singleObjectPrefix());
    var scorer =
        new EventScorer(
            EventScorerTest::choose,
            new EventDecoder(null),
            avro,
            PLAIN,
            TopicLimits.UNKNOWN,
            counts);

    GenericRecord score =
        ValueFormat.RECORDS.value(ValueFormat.RECORDS.score(scorer, event(50, null, null), record));

    assertThat(score.get("probability"))
        .isEqualTo(FIRST.newScorer().score(Map.of("n0", 1.5, "c0", "v1")).probability());
  }
}
