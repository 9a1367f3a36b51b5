/** Reads Spark ML's models and pipelines, without Spark. */
@NullMarked
package io.leafcast.importer.internal.sparkml;

import org.jspecify.annotations.NullMarked;
