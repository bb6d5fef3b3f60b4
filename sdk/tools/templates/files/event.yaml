# Once the programs are built: tactus run federation.yaml
federation: orders
until: 20
fom_modules: [orders.xml]
federates:
  - name: customer
    command: build/customer
  - name: shop
    command: build/shop
