package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiConstructor;
import japicmp.model.JApiMethod;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javassist.CtBehavior;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the public classes to the last release with japicmp, module by module, so that a class may
 * not move to other Maven coordinates either.
 */
@Tag("slow")
class ReleasedApiIT {
  @Test
  void programsWrittenAgainstTheReleaseStillCompileAndLink(@TempDir Path folder) throws Exception {
    Path home = ReleasedBuild.get(folder).home();
    List<String> libraries =
        Stream.concat(
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator)),
                Stream.of("lib", "spark/jars")
                    .flatMap(jars -> list(home.resolve(jars)))
                    .map(Path::toString))
            .filter(jar -> !Path.of(jar).getFileName().toString().startsWith("leafcast-"))
            .toList();
    var held = new ArrayList<String>();
    var breaks = new ArrayList<String>();

    for (Path released : list(home.resolve("modules")).toList()) {
      var options = new JarArchiveComparatorOptions();
      options.setAccessModifier(AccessModifier.PROTECTED);
      options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
      options.setOldClassPath(with(libraries, list(home.resolve("modules"))));
      options.setNewClassPath(with(libraries, Modules.jars().values().stream()));
      options.getFilters().getExcludes().add(new JavadocLikePackageFilter("*.internal", false));
      Path today = Modules.jars().get(Modules.artifactId(released));
      assertThat(today).as("today's " + released.getFileName()).isNotNull();
      for (JApiClass type :
          new JarArchiveComparator(options).compare(archive(released), archive(today))) {
        if (type.getOldClass().filter(old -> Modifier.isPublic(old.getModifiers())).isPresent()) {
          held.add(type.getFullyQualifiedName());
          breaks.addAll(breaks(type));
        }
      }
    }

    assertThat(held).contains("io.leafcast.model.Model", "io.leafcast.spark.LeafcastTransformer");
    assertThat(breaks).isEmpty();
  }

  private static List<String> breaks(JApiClass type) {
    var breaks = new ArrayList<String>();
    String name = type.getFullyQualifiedName();
    note(breaks, name, type);
    note(breaks, name + ", its superclass", type.getSuperclass());
    type.getInterfaces()
        .forEach(each -> note(breaks, name + ", " + each.getFullyQualifiedName(), each));
    type.getFields().forEach(field -> note(breaks, name + "." + field.getName(), field));
    Stream.<JApiBehavior>concat(type.getConstructors().stream(), type.getMethods().stream())
        .filter(member -> !namesAnInternalType(member))
        .forEach(member -> note(breaks, name + "." + member.getName(), member));
    return breaks;
  }

  private static void note(List<String> breaks, String where, JApiCompatibility part) {
    part.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .forEach(change -> breaks.add(where + ": " + change.getType()));
  }

  /** Such a member is for Leafcast's own modules, and as free to change as the type. */
  private static boolean namesAnInternalType(JApiBehavior member) {
    Optional<? extends CtBehavior> old =
        member instanceof JApiMethod method
            ? method.getOldMethod()
            : ((JApiConstructor) member).getOldConstructor();
    return old.filter(found -> found.getSignature().contains("/internal/")).isPresent();
  }

  private static JApiCmpArchive archive(Path jar) {
    return new JApiCmpArchive(jar.toFile(), "");
  }

  private static List<String> with(List<String> libraries, Stream<Path> modules) {
    return Stream.concat(modules.map(Path::toString), libraries.stream()).toList();
  }

  private static Stream<Path> list(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList().stream();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
