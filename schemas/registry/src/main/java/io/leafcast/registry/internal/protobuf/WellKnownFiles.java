package io.leafcast.registry.internal.protobuf;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ApiProto;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.SourceContextProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.TypeProto;
import com.google.protobuf.WrappersProto;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The files that a schema may import with no reference, as Confluent's registry allows. */
final class WellKnownFiles {
  private static final List<FileDescriptor> OF_THE_LIBRARY =
      List.of(
          AnyProto.getDescriptor(),
          ApiProto.getDescriptor(),
          DescriptorProtos.getDescriptor(),
          DurationProto.getDescriptor(),
          EmptyProto.getDescriptor(),
          FieldMaskProto.getDescriptor(),
          SourceContextProto.getDescriptor(),
          StructProto.getDescriptor(),
          TimestampProto.getDescriptor(),
          TypeProto.getDescriptor(),
          WrappersProto.getDescriptor());

  private static final String DECIMAL =
      "syntax = \"proto3\"; package confluent.type; message Decimal { bytes value = 1; uint32"
          + " precision = 2; int32 scale = 3; }";

  private WellKnownFiles() {}

  static @Nullable FileDescriptorProto find(String name) {
    if (name.equals("confluent/type/decimal.proto")) {
      return ProtoText.parse(name, DECIMAL);
    }
    if (name.matches("google/type/\\w+\\.proto")) {
      try (InputStream text = WellKnownFiles.class.getResourceAsStream("/" + name)) {
        return text == null ? null : ProtoText.parse(name, new String(text.readAllBytes(), UTF_8));
      } catch (IOException unreadable) {
        throw new UncheckedIOException(unreadable);
      }
    }
    return OF_THE_LIBRARY.stream()
        .filter(file -> file.getName().equals(name))
        .findFirst()
        .map(FileDescriptor::toProto)
        .orElse(null);
  }
}
