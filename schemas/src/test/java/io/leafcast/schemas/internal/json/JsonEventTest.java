package io.leafcast.schemas.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.event.RecordingSink;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonEventTest {
  private static JsonEvent json(String text) {
    return new JsonEvent(text.replace('\'', '"').getBytes(UTF_8));
  }

  @Test
  void handsOverWantedFieldsWithEveryDigit() {
    var event =
        json(
            "{'a':7,'b':0.10,'c':'é','skip':{'a':[1]},'d':true,'e':null,'f':98765432109876543210,'g':NaN}");

    assertThat(RecordingSink.read(event, "a", "b", "c", "d", "e", "f", "g", "absent"))
        .hasToString(
            "{a=long 7, b=decimal 0.10, c=text é, d=boolean true, e=missing,"
                + " f=decimal 98765432109876543210, g=decimal NaN}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"{'a':{'b':{'c':1}}}", "{'a.b':{'c':1}}", "{'a':{'b.c':1}}", "{'a.b.c':1}"})
  void findsADottedNameHoweverItIsNested(String text) {
    assertThat(RecordingSink.read(json(text), "a.b.c")).isEqualTo(Map.of("a.b.c", "long 1"));
  }

  @Test
  void findsArrayItemsAndPassesANullDown() {
    assertThat(RecordingSink.read(json("{'v':[5,[6]],'u':null}"), "v.0", "v.1.0", "u.age"))
        .hasToString("{u.age=missing, v.0=long 5, v.1.0=long 6}");
  }

  @Test
  void reportsAStructureWhereAValueIsWanted() {
    assertThat(RecordingSink.read(json("{'a':{'int':3},'b':[1]}"), "a", "b"))
        .hasToString("{a=an object, b=an array}");
  }

  @Test
  void flattensEveryField() {
    var event = json("{'a':1,'u':{'b':2.5,'c':[true,null]},'id':98765432109876543210,'t':'x'}");

    assertThat(event.fields().values())
        .hasToString("{a=1, u.b=2.5, u.c.0=true, u.c.1=null, id=98765432109876543210, t=x}");
  }

  @ParameterizedTest
  @ValueSource(strings = {" ", "[1]", "7", "{'a':1", "{'a':1}{'a':2}", "{a:1}", "{'a':[1}", "a,b"})
  void refusesWhatIsNotOneObject(String text) {
    assertThatThrownBy(() -> RecordingSink.read(json(text), "a"))
        .isInstanceOfSatisfying(
            BadEventException.class, bad -> assertThat(bad.kind()).isEqualTo(Kind.MALFORMED));
  }

  @Test
  void refusesNestingPastTheLimitEvenInAnUnusedField() {
    assertThat(RecordingSink.read(nested(FieldPaths.MAX_DEPTH - 1), "a")).hasSize(1);
    assertThatThrownBy(() -> RecordingSink.read(nested(100_000), "a"))
        .hasMessageContaining("nested more than 100 deep");
  }

  @Property(tries = 2000, seed = "1")
  void damagedBytesAreReadOrRefusedAndNothingElse(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    byte[] bytes = json("{'a':-1.5e3,'u':{'b':'é\\n','c':[1,null,{'d':true}]},'z':NaN}").bytes();
    for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
    }
    var event = new JsonEvent(bytes);
    try {
      assertThat(RecordingSink.read(event, "a", "u.b", "u.c.2.d")).hasSizeLessThanOrEqualTo(3);
      event.fields();
    } catch (BadEventException refused) {
      assertThat(refused.getMessage()).hasSizeLessThan(300).doesNotContain("\n");
    }
  }

  @Property(tries = 20_000, seed = "2")
  void theQuickReaderSaysWhatJacksonSays(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    String number =
        random.nextBoolean()
            ? Double.toString(Math.sinh(20 * random.nextGaussian()))
            : BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(20))
                .toPlainString();
    byte[] bytes =
        json("{'number':"
                + number
                + ", 'u':{'b':'é語x','c':[0,null,{'d':true}],'e':{}},'skip':['a\\n"
                + "',-0.5,[]],'a':-12,'a_longer_name':false}\n")
            .bytes();
    byte[] letters = "{}[]\",:\\ .-+eE019ntf\t\u0001é".getBytes(UTF_8);
    for (int hits = random.nextInt(3); hits > 0; hits--) {
      bytes[random.nextInt(bytes.length)] = letters[random.nextInt(letters.length)];
    }
    String[] names = {"number", "a", "u.b", "u.c.0", "u.c.1", "u.c.2.d", "u.e", "a_longer_name"};

    assertThat(outcome(new JsonEvent(bytes), names))
        .isEqualTo(outcome(new JsonEvent(bytes)::readAnyJson, names));
  }

  @Test
  void ordinaryJsonNeedsNoFallingBack() {
    assertThat(
            FastJsonReader.read(
                json("{'a': -1.5e3, 'b': 'é', 'c': [null, {'d': 'x\\/'}], 'e': true}").bytes(),
                FieldPaths.of(List.of("a", "b")),
                new FlatFields()))
        .isTrue();
  }

  private static String outcome(Event event, String[] names) {
    try {
      return RecordingSink.read(event, names).toString();
    } catch (BadEventException refused) {
      return refused.getMessage();
    }
  }

  private static JsonEvent nested(int depth) {
    return json("{'a':1,'deep':" + "[".repeat(depth) + "]".repeat(depth) + "}");
  }
}
