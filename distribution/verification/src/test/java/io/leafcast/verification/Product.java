package io.leafcast.verification;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The compiled classes of every module in the root POM, without their tests. */
final class Product {
  static final Path ROOT = Path.of(System.getProperty("leafcast.root"));

  /** The folders of the modules that have sources. */
  static final List<String> MODULES = modules();

  static final JavaClasses CLASSES = classes();

  private Product() {}

  /** The folder of the module that holds the class, or null for a library's class. */
  static String moduleOf(JavaClass type) {
    return type.getSource()
        .map(source -> Path.of(source.getUri()))
        .flatMap(
            file -> MODULES.stream().filter(module -> file.startsWith(output(module))).findAny())
        .orElse(null);
  }

  static boolean isInternal(JavaClass type) {
    return (type.getPackageName() + ".").contains(".internal.");
  }

  static Stream<JavaClass> publicClasses() {
    return CLASSES.stream()
        .filter(
            type ->
                type.getModifiers().contains(JavaModifier.PUBLIC)
                    && type.isTopLevelClass()
                    && !isInternal(type));
  }

  private static Path output(String module) {
    return ROOT.resolve(module).resolve("target/classes");
  }

  private static JavaClasses classes() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    return new ClassFileImporter()
        .withImportOption(place -> !place.contains("jmh_generated"))
        .importPaths(MODULES.stream().map(Product::output).toList());
  }

  private static List<String> modules() {
    try {
      return Pattern.compile("<module>(.+)</module>")
          .matcher(Files.readString(ROOT.resolve("pom.xml")))
          .results()
          .map(module -> module.group(1))
          .filter(module -> Files.isDirectory(ROOT.resolve(module).resolve("src/main/java")))
          .toList();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
