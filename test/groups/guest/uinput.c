// An input device that is described and driven from standard input, for the devices that QEMU lacks. Each line is one of:
//   property CODE | can TYPE CODE | axis CODE MAXIMUM PER_MILLIMETRE | create | send TYPE CODE VALUE | sleep MILLISECONDS

#include <fcntl.h>
#include <linux/uinput.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int count, char **arguments) {
  int device = open("/dev/uinput", O_WRONLY), a, b, c, result = device;
  struct uinput_setup setup = {.id = {.bustype = BUS_USB, .vendor = 0x1234, .product = 0x5678}};
  strncpy(setup.name, arguments[count - 1], sizeof setup.name - 1);
  for (char line[100]; result >= 0 && fgets(line, sizeof line, stdin);) {
    if (sscanf(line, "property %d", &a) == 1) {
      result = ioctl(device, UI_SET_PROPBIT, a);
    } else if (sscanf(line, "can %d %d", &a, &b) == 2) {
      result = ioctl(device, UI_SET_EVBIT, a) | ioctl(device, a == EV_KEY ? UI_SET_KEYBIT : UI_SET_RELBIT, b);
    } else if (sscanf(line, "axis %d %d %d", &a, &b, &c) == 3) {
      struct uinput_abs_setup axis = {.code = a, .absinfo = {.maximum = b, .resolution = c}};
      result = ioctl(device, UI_SET_EVBIT, EV_ABS) | ioctl(device, UI_ABS_SETUP, &axis);
    } else if (sscanf(line, "send %d %d %d", &a, &b, &c) == 3) {
      struct input_event event = {.type = a, .code = b, .value = c};
      result = write(device, &event, sizeof event);
    } else if (sscanf(line, "sleep %d", &a) == 1) {
      usleep(a * 1000);
    } else {
      result = ioctl(device, UI_DEV_SETUP, &setup) | ioctl(device, UI_DEV_CREATE);
    }
  }
  if (result < 0) perror("uinput");
  return result < 0;
}
