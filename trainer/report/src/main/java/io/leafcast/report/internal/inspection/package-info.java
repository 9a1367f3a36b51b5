/** Describes what a model holds. */
@NullMarked
package io.leafcast.report.internal.inspection;

import org.jspecify.annotations.NullMarked;
