# The plots of the page, in base graphics.

plot.mixloc_result <- function(x, which = NULL, ask = NULL, ...) {
  plots <- plots_of(x)
  if (length(plots) == 0) refuse("this result has no plots")
  if (is.null(which)) which <- seq_along(plots)
  if (!is.numeric(which) || !all(which %in% seq_along(plots))) {
    refuse("'which' must be among 1 to ", length(plots), ": ", toString(vapply(plots, `[[`, "", "title")))
  }
  if (is.null(ask)) ask <- grDevices::dev.interactive() && length(which) > prod(graphics::par("mfcol"))
  asked <- grDevices::devAskNewPage(ask)
  on.exit(grDevices::devAskNewPage(asked))
  for (plot in plots[which]) draw_plot(plot)
  invisible(sapply(plots[which], function(plot) stats::setNames(plot$caption, plot$title)))
}

# Plots can cost more than the test, so they come from running it again, with the same seed.
plots_of <- function(result) {
  request <- attr(result, "request")
  request$options[c("html", "design_out")] <- NULL
  outcome <- suppressWarnings(call_command(request, wants_plots = TRUE))
  if (!identical(outcome$text, attr(result, "report")$text)) {
    refuse("the data or mixloc has changed since this result was made; make it again", kind = "data")
  }
  outcome$plots
}

draw_plot <- function(plot) {
  legend_rows <- ceiling(NROW(plot$legend) / legend_columns(plot$legend))
  label_lines <- min(text_lines(plot$y$labels), 0.4 * graphics::par("fin")[1] / graphics::par("csi"))
  left <- label_lines + if (nzchar(plot$y$title)) 2.8 else 1.4
  before <- graphics::par(mar = c(4.1, left, 2.6 + legend_rows, 1.6))
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(plot$x$limits, plot$y$limits, xaxs = "i", yaxs = "i")
  graphics::abline(v = unlist(plot$x$at), h = unlist(plot$y$at), col = "grey92")
  draw_marks(plot$marks)
  draw_axis(1, plot$x, 2.6)
  draw_axis(2, plot$y, left - 1.3)
  graphics::box(bty = "l")
  graphics::title(plot$title, line = 1 + legend_rows, cex.main = 1)
  if (legend_rows > 0) {
    graphics::legend(
      "bottom", legend = plot$legend$label, fill = plot$legend$colour, border = NA, bty = "n",
      ncol = legend_columns(plot$legend), inset = c(0, 1), xpd = NA, cex = label_size
    )
  }
}

label_size <- 0.85

# The width of the widest text, in lines of a margin.
text_lines <- function(texts) {
  widths <- graphics::strwidth(as.character(texts), "inches", cex = label_size)
  max(0, widths) / graphics::par("csi")
}

legend_columns <- function(legend) {
  room <- 0.8 * graphics::par("fin")[1] / graphics::par("csi")
  max(1, min(NROW(legend), floor(room / (text_lines(legend$label) + 2))))
}

draw_axis <- function(side, axis, line) {
  if (length(axis$at) > 0) graphics::axis(side, axis$at, axis$labels, las = 1, cex.axis = label_size)
  graphics::mtext(axis$title, side, line, cex = graphics::par("cex"))
}

draw_marks <- function(marks) {
  for (row in seq_len(NROW(marks))) {
    x <- marks$x[[row]]
    y <- marks$y[[row]]
    colour <- marks$colour[row]
    if (length(x) == 0) next
    switch(marks$kind[row],
      line = graphics::lines(x, y, col = colour, lwd = 2),
      dashes = graphics::lines(x, y, col = colour, lwd = 2, lty = "dashed"),
      area = graphics::polygon(x, y, col = grDevices::adjustcolor(colour, 0.35), border = NA),
      bar = graphics::rect(x[1], y[1], x[2], y[2], col = colour, border = "white"),
      dot = graphics::points(x, y, col = colour, pch = 16),
      speck = graphics::points(x, y, col = colour, pch = 16, cex = 0.5),
      triangle = graphics::points(x, y, col = colour, pch = 17, cex = 1.4),
      note = draw_note(x, y, marks$text[row], colour)
    )
  }
}

# Words beside a point, on the side that has more room.
draw_note <- function(x, y, text, colour) {
  side <- if (graphics::grconvertX(x, to = "npc") < 0.6) 4 else 2
  graphics::text(x, y, text, pos = side, col = colour, cex = label_size, xpd = NA)
}
