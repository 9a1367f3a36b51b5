<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <!-- It unpacks into the folder of the tar.gz. Jars are packed already, so it is a plain tar. -->
  <id>spark</id>
  <formats>
    <format>tar</format>
  </formats>
  <files>
    <file>
      <source>target/leafcast-spark-job.jar</source>
      <outputDirectory>spark</outputDirectory>
    </file>
    <file>
      <source>../../trainer/spark/src/main/jvm/spark.options</source>
      <outputDirectory>spark</outputDirectory>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>../../trainer/spark/target/spark-jars</directory>
      <outputDirectory>spark/jars</outputDirectory>
    </fileSet>
  </fileSets>
</assembly>
