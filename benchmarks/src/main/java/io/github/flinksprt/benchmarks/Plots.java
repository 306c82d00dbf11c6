package io.github.flinksprt.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Line plots as PNG files: our figures as lines, the published ones as dots of the same colour. */
final class Plots {
  private static final List<java.awt.Color> COLOURS =
      Stream.of(0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0x000000).map(java.awt.Color::new).toList();

  private final Map<Axes, Map<String, XYSeries[]>> plots = new LinkedHashMap<>();

  record Axes(String file, String title, String x, String y) {}

  /** With NaN for {@code published} where the paper's files have no figure. */
  void add(Axes axes, String line, double x, double ours, double published) {
    XYSeries[] series =
        plots
            .computeIfAbsent(axes, a -> new LinkedHashMap<>())
            .computeIfAbsent(
                line,
                name -> new XYSeries[] {new XYSeries(name), new XYSeries(name + ", published")});
    series[0].add(x, ours);
    if (!Double.isNaN(published)) {
      series[1].add(x, published);
    }
  }

  void write(Path folder) throws IOException {
    Files.createDirectories(folder);
    for (Map.Entry<Axes, Map<String, XYSeries[]>> plot : plots.entrySet()) {
      XYSeriesCollection data = new XYSeriesCollection();
      XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
      for (XYSeries[] pair : plot.getValue().values()) {
        for (XYSeries series : pair) {
          int index = data.getSeriesCount();
          data.addSeries(series);
          renderer.setSeriesPaint(index, COLOURS.get(index / 2));
          renderer.setSeriesLinesVisible(index, index % 2 == 0);
          renderer.setSeriesShapesVisible(index, index % 2 == 1);
          renderer.setSeriesVisibleInLegend(index, !series.isEmpty());
        }
      }
      Axes axes = plot.getKey();
      JFreeChart chart = ChartFactory.createXYLineChart(axes.title, axes.x, axes.y, data);
      chart.getXYPlot().setRenderer(renderer);
      chart.getXYPlot().setBackgroundPaint(java.awt.Color.WHITE);
      chart.getXYPlot().setRangeGridlinePaint(java.awt.Color.LIGHT_GRAY);
      ((NumberAxis) chart.getXYPlot().getRangeAxis()).setAutoRangeIncludesZero(false);
      ChartUtils.saveChartAsPNG(folder.resolve(axes.file + ".png").toFile(), chart, 640, 400);
    }
  }
}
