import javax.swing.*;

public class Swing {
  public static void main(String[] args) {
    SwingUtilities.invokeLater(() -> {
      JFrame frame = new JFrame("Swing");
      frame.add(new JScrollPane(new JTree()));
      frame.add(new JButton("Press"), "South");
      frame.setSize(400, 300);
      frame.setVisible(true);
    });
  }
}
