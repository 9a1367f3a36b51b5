package io.leafcast.registry.internal.protobuf;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.squareup.wire.Syntax;
import com.squareup.wire.schema.Field;
import com.squareup.wire.schema.Location;
import com.squareup.wire.schema.internal.parser.EnumElement;
import com.squareup.wire.schema.internal.parser.FieldElement;
import com.squareup.wire.schema.internal.parser.MessageElement;
import com.squareup.wire.schema.internal.parser.OneOfElement;
import com.squareup.wire.schema.internal.parser.OptionElement;
import com.squareup.wire.schema.internal.parser.ProtoFileElement;
import com.squareup.wire.schema.internal.parser.ProtoParser;
import com.squareup.wire.schema.internal.parser.TypeElement;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Turns the text of a {@code .proto} file into its descriptor. Wire parses the text, and
 * protobuf-java later resolves the names of types. Options, services and extensions are left out,
 * since none of them changes how a field is read.
 */
final class ProtoText {
  private static final Pattern MAP = Pattern.compile("map<\\s*(\\S+?)\\s*,\\s*(\\S+?)\\s*>");
  private static final Set<String> SCALARS =
      Set.of(
          "double",
          "float",
          "int32",
          "int64",
          "uint32",
          "uint64",
          "sint32",
          "sint64",
          "fixed32",
          "fixed64",
          "sfixed32",
          "sfixed64",
          "bool",
          "string",
          "bytes");

  /** Wire knows no editions, so one is read as proto3, less the words that only editions have. */
  private static final Pattern EDITION =
      Pattern.compile("(?m)^\\s*edition\\s*=\\s*[\"']20\\d\\d[\"']");

  private static final Pattern OF_EDITIONS =
      Pattern.compile(
          "\\b(?:(?:export|local)\\s+(?=(?:message|enum)\\s+\\w+\\s*\\{)|import\\s+option\\s+\"[^\"]*\"\\s*;|reserved\\s+[A-Za-z_][\\w,"
              + " ]*;)");

  private final boolean isProto3;

  /**
   * Whether a field with no label tells its absence from its default. It is null outside an
   * edition.
   */
  private final @Nullable Boolean hasPresence;

  private ProtoText(ProtoFileElement file, boolean isEdition) {
    isProto3 = file.getSyntax() == Syntax.PROTO_3;
    hasPresence = isEdition ? hasPresence(file.getOptions(), true) : null;
  }

  static FileDescriptorProto parse(String name, String text) {
    Matcher edition = EDITION.matcher(text);
    boolean isEdition = edition.find();
    ProtoFileElement parsed =
        ProtoParser.Companion.parse(
            Location.get(name),
            isEdition
                ? OF_EDITIONS.matcher(edition.replaceFirst("syntax = \"proto3\"")).replaceAll("")
                : text);
    var converter = new ProtoText(parsed, isEdition);
    FileDescriptorProto.Builder file =
        FileDescriptorProto.newBuilder()
            .setSyntax(converter.isProto3 ? "proto3" : "proto2")
            .setPackage(Objects.requireNonNullElse(parsed.getPackageName(), ""))
            .addAllDependency(parsed.getImports())
            .addAllDependency(parsed.getWeakImports())
            .addAllDependency(parsed.getPublicImports());
    for (TypeElement type : parsed.getTypes()) {
      if (type instanceof MessageElement message) {
        file.addMessageType(converter.message(message));
      } else {
        file.addEnumType(enumeration((EnumElement) type));
      }
    }
    return file.build();
  }

  /**
   * Message indexes count the nested messages of the text, so the entries of maps come after them.
   */
  private DescriptorProto message(MessageElement parsed) {
    if (!parsed.getGroups().isEmpty()
        || parsed.getOneOfs().stream().anyMatch(oneOf -> !oneOf.getGroups().isEmpty())) {
      throw new IllegalArgumentException(
          parsed.getName() + " has a group; make it a nested message");
    }
    DescriptorProto.Builder message = DescriptorProto.newBuilder().setName(parsed.getName());
    if (parsed.getOptions().stream()
        .anyMatch(
            option -> option.getName().equals("map_entry") && option.getValue().equals("true"))) {
      message.getOptionsBuilder().setMapEntry(true);
    }
    for (TypeElement type : parsed.getNestedTypes()) {
      if (type instanceof MessageElement nested) {
        message.addNestedType(message(nested));
      } else {
        message.addEnumType(enumeration((EnumElement) type));
      }
    }
    for (OneOfElement oneOf : parsed.getOneOfs()) {
      for (FieldElement member : oneOf.getFields()) {
        message.addField(
            field(member.getName(), member.getTag(), member.getType())
                .setOneofIndex(message.getOneofDeclCount()));
      }
      message.addOneofDeclBuilder().setName(oneOf.getName());
    }
    parsed.getFields().forEach(field -> addField(field, message));
    return message.build();
  }

  private void addField(FieldElement parsed, DescriptorProto.Builder message) {
    Matcher map = MAP.matcher(parsed.getType());
    String type = parsed.getType();
    if (map.matches()) {
      type = "Map_entry_" + parsed.getTag();
      message
          .addNestedTypeBuilder()
          .setName(type)
          .addField(field("key", 1, map.group(1)))
          .addField(field("value", 2, map.group(2)))
          .getOptionsBuilder()
          .setMapEntry(true);
    }
    FieldDescriptorProto.Builder field = field(parsed.getName(), parsed.getTag(), type);
    if (map.matches() || parsed.getLabel() == Field.Label.REPEATED) {
      field.setLabel(FieldDescriptorProto.Label.LABEL_REPEATED);
    } else if (hasPresence != null
        ? hasPresence(parsed.getOptions(), hasPresence)
        : isProto3 && parsed.getLabel() == Field.Label.OPTIONAL) {
      // As protoc does, this gives the field presence by putting it alone in a oneof.
      field.setProto3Optional(true).setOneofIndex(message.getOneofDeclCount());
      message.addOneofDeclBuilder().setName("_" + parsed.getName());
    }
    message.addField(field);
  }

  /** Reads the features among a file's or a field's options. */
  private static boolean hasPresence(List<OptionElement> options, boolean inherited) {
    String features =
        options.stream()
            .filter(option -> option.getName().startsWith("features"))
            .map(OptionElement::toSchema)
            .collect(Collectors.joining(" "));
    if (features.contains("DELIMITED")) {
      throw new IllegalArgumentException(
          "it has a message that is encoded as a group; make it LENGTH_PREFIXED");
    }
    return features.contains("field_presence") ? !features.contains("IMPLICIT") : inherited;
  }

  private static FieldDescriptorProto.Builder field(String name, int number, String type) {
    FieldDescriptorProto.Builder field =
        FieldDescriptorProto.newBuilder()
            .setName(name)
            .setNumber(number)
            .setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
    return SCALARS.contains(type)
        ? field.setType(FieldDescriptorProto.Type.valueOf("TYPE_" + type.toUpperCase(Locale.ROOT)))
        : field.setTypeName(type);
  }

  private static EnumDescriptorProto enumeration(EnumElement parsed) {
    EnumDescriptorProto.Builder result = EnumDescriptorProto.newBuilder().setName(parsed.getName());
    parsed
        .getConstants()
        .forEach(
            constant ->
                result.addValueBuilder().setName(constant.getName()).setNumber(constant.getTag()));
    return result.build();
  }
}
